package org.sonodrill.planning.probe;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Skin;
import org.sonodrill.anatomy.SoftTissue;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.shape.Boxes;
import org.sonodrill.planning.shape.Vertebra;

/** The CT through which the probe looks and the drill passes: the patient's own if it will serve, or a made-up one. */
@API(status = INTERNAL)
public record Surroundings(Volume ct, boolean generated) {
    private static final long TISSUE_SEED = 1;

    /** Even a porous vertebra, cortex included, is denser than muscle, and none is as dense as solid cortex. */
    private static final double MIN_BONE_HU = 70;

    private static final double MAX_BONE_HU = 1000;
    private static final double CORTEX_HU = 300;

    /** Room about the probe, its image and the drill for their misplacement, and for air above the skin. */
    private static final double MARGIN = 0.03;

    private static final double AROUND_BODY = 0.065;

    public static Surroundings of(
            @Nullable Volume ct, Volume labels, Level level, ScrewAxis screw, List<String> warnings) {
        if (ct != null) {
            checkMatch(ct, labels, level, warnings);
            Skin skin = Skin.of(ct);
            if (skin.crossing(screw.entry(), screw.direction().times(-1)).isPresent()) {
                checkApproach(ct, screw, warnings);
                return new Surroundings(ct, false);
            }
            warnings.add("The CT ends before the skin where the drill would enter, so the case holds a made-up CT"
                    + " instead. Its probe pose suits the simulator only.");
        }
        return new Surroundings(SoftTissue.around(labels, TISSUE_SEED), true);
    }

    /** Returns the part of the CT that holds the vertebra and its neighbours, the image, and the drill's way in. */
    public Volume croppedTo(Vertebra vertebra, ScrewAxis screw, ProbePlacement probe) {
        List<Vec3> needed = new ArrayList<>();
        Skin.of(ct).crossing(screw.entry(), screw.direction().times(-1)).ifPresent(needed::add);
        for (int corner = 0; corner < 8; corner++) {
            needed.add(probe.patientFromProbe()
                    .apply(new Vec3(
                            (corner & 1) == 0 ? -ProbeView.HALF_WIDTH : ProbeView.HALF_WIDTH,
                            (corner & 2) == 0 ? -ProbeView.HALF_ELEVATION : ProbeView.HALF_ELEVATION,
                            (corner & 4) == 0 ? 0 : probe.windowStartMetres() + ProbeView.WINDOW)));
        }
        Vec3 canal = vertebra.pointAt(0, vertebra.posteriorWallMetres(), 0);
        var box = Boxes.union(
                Boxes.around(ct.grid(), needed, MARGIN), Boxes.around(ct.grid(), List.of(canal), AROUND_BODY));
        return Boxes.copyOfCt(ct, box.within(ct.grid(), 0));
    }

    /** Catches a CT of another patient or in another frame, and one that is not in Hounsfield units. */
    private static void checkMatch(Volume ct, Volume labels, Level level, List<String> warnings) {
        var grid = labels.grid();
        int count = 0;
        int scanned = 0;
        double sum = 0;
        for (int n = 0; n < grid.voxelCount(); n++) {
            if (labels.at(n) == level.verseLabel()) {
                int row = n / grid.ni();
                int slice = row / grid.nj();
                Vec3 point = grid.pointAt(n % grid.ni(), row % grid.nj(), slice);
                count++;
                if (ct.grid().contains(point)) {
                    scanned++;
                    sum += ct.nearest(point, 0);
                }
            }
        }
        if (scanned < count / 2) {
            throw new BadInputException("the CT does not cover what is labelled " + level
                    + ". Give the CT on which the labels were drawn, or none.");
        }
        double mean = sum / scanned;
        String reads = String.format(Locale.ROOT, "CT reads %.0f on average inside %s", mean, level);
        if (!(mean > MIN_BONE_HU)) {
            throw new BadInputException("the " + reads + ", which is not bone in Hounsfield units."
                    + " Give the CT on which the labels were drawn, or none.");
        }
        if (mean > MAX_BONE_HU) {
            warnings.add("The " + reads + ". Check that it is in Hounsfield units, and for metal or cement.");
        }
    }

    private static void checkApproach(Volume ct, ScrewAxis screw, List<String> warnings) {
        IntStream.rangeClosed(6, 80)
                .filter(millimetres -> ct.nearest(screw.pointAt(-millimetres / 1000.0), 0) > CORTEX_HU)
                .findFirst()
                .ifPresent(millimetres -> warnings.add("The CT shows unlabelled bone or metal on the drill's way, "
                        + millimetres + " mm before the entry."));
    }
}
