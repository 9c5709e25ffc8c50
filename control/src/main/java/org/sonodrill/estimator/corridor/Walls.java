package org.sonodrill.estimator.corridor;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import org.sonodrill.estimator.noise.Gauge;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.hardware.EntryZone;
import org.sonodrill.v1.Corridor;
import org.sonodrill.v1.CorridorSection;

/** The half-spaces of one grade's corridor, each with the tube's extent towards it. */
record Walls(List<Wall> all) {
    private static final double LATEST_START_METRES = EntryZone.LENGTH_METRES + 0.0001;
    private static final double WIDEST_GAP_METRES = 0.0011;

    /** One side of the section at x. */
    record Wall(double xMetres, int side, double offsetMetres, double tubeMetres) {
        /** Returns what is left between this wall and the tube about an axis. */
        double spareMetres(DrillState axis) {
            return gapMetres(axis) - tubeMetres;
        }

        double gapMetres(DrillState axis) {
            return offsetMetres - Gauge.towards(side, axis, xMetres - axis.tip().x());
        }

        String inWords(boolean yIsMedial, double screwLengthMetres) {
            List<String> names = yIsMedial
                    ? List.of("medial", "cranial", "lateral", "caudal")
                    : List.of("lateral", "cranial", "medial", "caudal");
            int quarter = Gauge.SIDES / names.size();
            return String.format(
                    Locale.ROOT,
                    "the %s wall, %.0f mm past the entry",
                    names.get((side + quarter / 2) / quarter % names.size()),
                    1000 * (xMetres + screwLengthMetres));
        }
    }

    /** Throws IllegalArgumentException unless the sections cover the screw, since a gap would go unchecked. */
    static Walls of(Corridor corridor, boolean gradeA, Tube tube, double screwLengthMetres) {
        List<Wall> walls = new ArrayList<>();
        double coveredTo = LATEST_START_METRES - WIDEST_GAP_METRES - screwLengthMetres;
        double last = Double.NEGATIVE_INFINITY;
        for (CorridorSection section : corridor.getSectionsList()) {
            double x = section.getXM();
            List<Double> offsets = gradeA ? section.getGradeAOffsetsMList() : section.getGradeBOffsetsMList();
            require(x > last && x <= coveredTo + WIDEST_GAP_METRES);
            require(offsets.size() == Gauge.SIDES && offsets.stream().allMatch(Double::isFinite));
            for (int side = 0; side < Gauge.SIDES; side++) {
                walls.add(new Wall(x, side, offsets.get(side), tube.sidewaysMetres(side, x + screwLengthMetres)));
            }
            last = x;
            coveredTo = Math.max(coveredTo, x);
        }
        require(last >= -1e-9);
        return new Walls(List.copyOf(walls));
    }

    /** Returns the same walls, with their offsets taken from another axis than the planned one. */
    Walls about(DrillState axis) {
        return new Walls(all.stream()
                .map(wall -> new Wall(wall.xMetres, wall.side, wall.gapMetres(axis), wall.tubeMetres))
                .toList());
    }

    Wall tightest(DrillState axis) {
        return all.stream()
                .min(Comparator.comparingDouble(wall -> wall.spareMetres(axis)))
                .orElseThrow();
    }

    double thinnestMetres(DrillState axis) {
        return all.stream().mapToDouble(wall -> wall.gapMetres(axis)).min().orElseThrow();
    }

    private static void require(boolean holds) {
        if (!holds) {
            throw new IllegalArgumentException("the corridor needs sections of 16 finite offsets for each grade, in "
                    + "order and at most 1 mm apart, from 8 mm past the entry to the planned tip");
        }
    }
}
