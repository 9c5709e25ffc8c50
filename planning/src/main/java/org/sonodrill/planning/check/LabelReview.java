package org.sonodrill.planning.check;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.List;
import java.util.Optional;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Side;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.shape.Vertebra;

/** All that is asked of a vertebra's label before a screw in it may be certified, in the order that names the cause. */
@API(status = INTERNAL)
public sealed interface LabelReview {
    /** The label is wrong. The reason has the cause, its size and the mend. */
    @API(status = INTERNAL)
    record Faulty(String reason) implements LabelReview {}

    /** The label is sound as a whole. What is left to ask depends on the screw. */
    @API(status = INTERNAL)
    record Sound(Vertebra vertebra, Optional<CtAgreement> agreement, Optional<Metal> metal) implements LabelReview {
        /** Returns what the CT has against a screw: metal, or a wall that is not where the label puts it. */
        public Optional<String> faultAt(Side side, ScrewAxis screw, double diameterMetres) {
            return metal.flatMap(found -> found.near(screw, diameterMetres))
                    .or(() -> agreement.flatMap(fit -> fit.wallFault(side, screw)));
        }
    }

    /** Throws {@code BadInputException} for what is no vertebra, and for a CT that is not of this one. */
    static LabelReview of(@Nullable Volume ct, Volume labels, Level level, List<String> warnings) {
        var shape = new ShapeCheck(labels, level);
        Optional<String> fault = shape.fault();
        if (fault.isPresent()) {
            return new Faulty(fault.get());
        }
        warnings.addAll(shape.warnings());
        Vertebra vertebra = Vertebra.of(labels, level);
        if (ct == null) {
            return new Sound(vertebra, Optional.empty(), Optional.empty());
        }
        var agreement = CtAgreement.of(ct, labels.grid(), vertebra, level);
        fault = agreement.fault();
        // A label that is only misplaced lies in flesh too, and is better told where its bone is.
        if (fault.isEmpty() || !agreement.findsBone()) {
            Density.check(ct, labels, level, warnings);
        }
        if (fault.isPresent()) {
            return new Faulty(fault.get());
        }
        var metal = new Metal(ct, vertebra);
        metal.inVertebra().ifPresent(size -> warnings.add("The CT shows metal in " + level + ": " + size + "."));
        return new Sound(vertebra, Optional.of(agreement), Optional.of(metal));
    }
}
