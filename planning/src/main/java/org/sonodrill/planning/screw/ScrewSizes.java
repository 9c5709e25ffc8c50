package org.sonodrill.planning.screw;

import static org.apiguardian.api.API.Status.INTERNAL;

import org.apiguardian.api.API;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.shape.Vertebra;

/** Chooses among the sizes in which pedicle screws are sold: 4 to 7.5 mm in halves, and 20 to 55 mm long in fives. */
@API(status = INTERNAL)
public final class ScrewSizes {
    /** The least bone between the tip and the front cortex. */
    public static final double ANTERIOR_GAP = 0.003;

    /** Past this share of the body's depth a screw gains little hold and nears the great vessels. */
    private static final double MAX_DEPTH = 0.8;

    /** Surgeons let a screw fill about this share of the pedicle's width. */
    public static final double FILL = 0.8;

    private ScrewSizes() {}

    public static double diameterFor(double widthMetres) {
        return Math.max(8, Math.min(15, Math.floor(FILL * widthMetres / 0.0005))) / 2000;
    }

    /** Returns the longest screw in a corridor that keeps its width and stays short of the midline and the cortex. */
    public static ScrewAxis longestIn(ScrewAxis corridor, Volume labels, int label, Vertebra vertebra) {
        Vec3 entry = corridor.entry();
        double radius = BoneCorridor.of(labels, label, corridor).radiusMetres();
        for (int millimetres = 55; ; millimetres -= 5) {
            var screw = new ScrewAxis(entry, entry.plus(corridor.direction().times(millimetres / 1000.0)));
            if (millimetres == 20
                    || (endsWell(screw, vertebra) && fits(BoneCorridor.of(labels, label, screw), radius))) {
                return screw;
            }
        }
    }

    private static boolean endsWell(ScrewAxis screw, Vertebra vertebra) {
        Vec3 tip = vertebra.local(screw.tip());
        return tip.y() <= vertebra.forwardAt(MAX_DEPTH)
                && tip.x() * vertebra.local(screw.entry()).x() > 0;
    }

    private static boolean fits(BoneCorridor corridor, double radius) {
        // Grading gives the drill a round end, which reaches a radius past the tip.
        return corridor.radiusMetres() > radius - 2e-5
                && corridor.beyondTipMetres() >= ANTERIOR_GAP + DrillSpec.DEFAULT.bitRadiusMetres();
    }
}
