package org.sonodrill.planning.construct;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.anatomy.Skin;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.shape.Lengths;
import org.sonodrill.planning.shape.Vertebra;

/** What the patient's own CT shows along a screw, and on the way to it. */
final class CtAlongScrew {
    private static final double STEP = 0.001;
    private static final int MAX_STEPS = 400;
    private static final int SAMPLES = 24;
    private static final double GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

    private CtAlongScrew() {}

    static Assessment.Density density(Volume ct, Vertebra vertebra, Screw screw) {
        ScrewAxis axis = screw.axis();
        Vec3 u = axis.direction().perpendicular();
        Vec3 v = axis.direction().cross(u);
        List<Double> profile = new ArrayList<>();
        int inPedicle = 0;
        for (int n = 0; n == 0 || (n + 0.5) * STEP < axis.lengthMetres(); n++) {
            Vec3 centre = axis.pointAt((n + 0.5) * STEP);
            double sum = 0;
            // Vogel's spiral covers a disc evenly.
            for (int k = 0; k < SAMPLES; k++) {
                double radius = screw.implant().diameterMetres() / 2 * Math.sqrt((k + 0.5) / SAMPLES);
                sum += ct.interpolate(centre.plus(u.times(radius * Math.cos(k * GOLDEN_ANGLE)))
                        .plus(v.times(radius * Math.sin(k * GOLDEN_ANGLE))));
            }
            profile.add(Math.rint(sum / SAMPLES));
            inPedicle += vertebra.local(centre).y() < vertebra.posteriorWallMetres() ? 1 : 0;
        }
        return new Assessment.Density(
                mean(profile),
                mean(profile.subList(0, Math.max(1, inPedicle))),
                mean(profile.subList(Math.min(inPedicle, profile.size() - 1), profile.size())),
                profile);
    }

    private static double mean(List<Double> values) {
        return Math.rint(values.stream().mapToDouble(value -> value).average().orElseThrow());
    }

    static Assessment.Approach approach(@Nullable Volume ct, ScrewAxis axis) {
        if (ct == null) {
            return new Assessment.Approach(null, null, null);
        }
        Optional<Vec3> skin =
                Skin.of(ct).crossing(axis.entry(), axis.direction().times(-1));
        int known = 0;
        while (known < MAX_STEPS && ct.grid().contains(axis.pointAt(-(known + 1) * STEP))) {
            known++;
        }
        // Beyond a thin slab's sides, the skin is where the slab's face has it.
        boolean leaves = skin.isEmpty() ? known < MAX_STEPS : !ct.grid().contains(skin.get());
        return new Assessment.Approach(
                skin.map(Lengths::millimetres).orElse(null),
                skin.map(point -> Lengths.rounded(point.distanceTo(axis.tip()))).orElse(null),
                leaves ? Lengths.millimetres(axis.pointAt(-known * STEP)) : null);
    }
}
