package org.sonodrill.estimator.noise;

import java.util.List;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.EntryZone;

/**
 * The half-spaces by which the drill's deviation from its nominal state is measured: ahead, behind, and towards each of
 * 16 sides at three stations along the shaft. The shaft is straight, so they bound it everywhere else too.
 */
public final class Gauge {
    public static final int SIDES = 16;
    public static final List<Double> STATIONS_PAST_ENTRY_METRES = List.of(EntryZone.LENGTH_METRES, 0.030, 0.060);

    public static final int AHEAD = 0;
    public static final int BEHIND = 1;
    public static final int FIRST_SIDEWAYS = 2;
    public static final int ROWS = FIRST_SIDEWAYS + 3 * SIDES;

    private static final double[] COS = new double[SIDES];
    private static final double[] SIN = new double[SIDES];

    static {
        for (int side = 0; side < SIDES; side++) {
            COS[side] = Math.cos(2 * Math.PI * side / SIDES);
            SIN[side] = Math.sin(2 * Math.PI * side / SIDES);
        }
    }

    private Gauge() {}

    public static int row(int station, int side) {
        return FIRST_SIDEWAYS + station * SIDES + side % SIDES;
    }

    /** Returns the row whose normal has the opposite y. */
    static int mirrorOf(int row) {
        int sideways = row - FIRST_SIDEWAYS;
        return sideways < 0 ? row : row(sideways / SIDES, SIDES + SIDES / 2 - sideways % SIDES);
    }

    public static Vec3 normal(int row) {
        if (row < FIRST_SIDEWAYS) {
            return Vec3.X.times(row == AHEAD ? 1 : -1);
        }
        int side = (row - FIRST_SIDEWAYS) % SIDES;
        return new Vec3(0, COS[side], SIN[side]);
    }

    public static double normalY(int side) {
        return COS[side];
    }

    public static double normalZ(int side) {
        return SIN[side];
    }

    /** Returns how far an axis lies towards a side, so far ahead of its tip. The angles are taken to be small. */
    public static double towards(int side, DrillState axis, double aheadMetres) {
        return COS[side] * (axis.tip().y() + aheadMetres * axis.phi())
                + SIN[side] * (axis.tip().z() + aheadMetres * axis.theta());
    }

    /** Returns every row's reading of a deviation. */
    public static double[] read(DrillState deviation, double tipPastEntryMetres) {
        return read(deviation, tipPastEntryMetres, Double.POSITIVE_INFINITY);
    }

    /** As {@link #read}, but a station that the tip has not reached reads at the tip. */
    static double[] readOnShaft(DrillState deviation, double tipPastEntryMetres) {
        return read(deviation, tipPastEntryMetres, 0);
    }

    private static double[] read(DrillState deviation, double tipPastEntryMetres, double maxAheadMetres) {
        double[] rows = new double[ROWS];
        rows[AHEAD] = deviation.tip().x();
        rows[BEHIND] = -deviation.tip().x();
        for (int station = 0; station < STATIONS_PAST_ENTRY_METRES.size(); station++) {
            double ahead = Math.min(maxAheadMetres, STATIONS_PAST_ENTRY_METRES.get(station) - tipPastEntryMetres);
            for (int side = 0; side < SIDES; side++) {
                rows[row(station, side)] = towards(side, deviation, ahead);
            }
        }
        return rows;
    }
}
