package org.sonodrill.operation.grade;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.GaussianBlur;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.operation.grade.Template.Match;
import org.sonodrill.planning.shape.Boxes;

/** Tries the target at every place near bone in a blurred scan, in many orientations. */
final class CoarseSearch {
    private static final double SPACING_METRES = 0.002;
    private static final double BLUR_METRES = 0.002;
    private static final double AROUND_METRES = 0.006;
    private static final double TURN_STEP_RADIANS = Math.toRadians(20);
    private static final long MAX_CELLS = 80_000_000;

    private static final int POINTS = 500;

    /** The lattice search reads so many of the points, and gives a place up if the first few disagree. */
    private static final int LATTICE_POINTS = 240;

    private static final int FIRST_POINTS = 40;
    private static final double MIN_CORRELATION = 0.3;

    /** That of 50 HU. A vertebra's centre, in its canal or its body, has more than this within a centimetre. */
    private static final double MIN_BONINESS = 0.11;

    private static final int NEAR_CELLS = 5;
    private static final int STARTS = 60;
    private static final int FINALISTS = 4;

    private final Template template;
    private final Grid grid;
    private final float[] cells;
    private final int[] places;

    CoarseSearch(Target target, Volume scan) {
        Volume ct = target.plan().ct();
        Grid near = Lattices.around(target.distance().grid(), 0, SPACING_METRES);
        template = new Template(
                target.strew(POINTS, -1, AROUND_METRES),
                Volume.of(near, blurred(ct, near))::interpolate,
                target.centre());
        double reach = template.points.stream()
                .mapToDouble(target.centre()::distanceTo)
                .max()
                .orElseThrow();
        int border = Math.max(NEAR_CELLS, (int) (reach / SPACING_METRES) + 2);
        Grid scanned = scan.grid();
        if ((double) Lattices.around(scanned, reach, 10 * SPACING_METRES).voxelCount() * 1000 > MAX_CELLS) {
            throw new BadInputException("the scan is too large to search. Crop it to the spine, or check its units.");
        }
        grid = Lattices.around(scanned, border * SPACING_METRES, SPACING_METRES);
        cells = blurred(scan, grid);
        places = places(border);
    }

    private static float[] blurred(Volume ct, Grid grid) {
        float[] values = Lattices.sample(
                grid, point -> ct.grid().contains(point) ? Template.boniness(ct.interpolate(point)) : 0);
        var unused = GaussianBlur.apply(grid, values, BLUR_METRES);
        return values;
    }

    private int[] places(int border) {
        IntStream.Builder found = IntStream.builder();
        for (int k = border; k < grid.nk() - border; k += 2) {
            for (int j = border; j < grid.nj() - border; j += 2) {
                for (int i = border; i < grid.ni() - border; i += 2) {
                    if (isNearBone(grid.offset(i, j, k))) {
                        found.add(grid.offset(i, j, k));
                    }
                }
            }
        }
        return found.build().toArray();
    }

    private boolean isNearBone(int place) {
        double sum = 0;
        for (int stride : new int[] {1, grid.ni(), grid.ni() * grid.nj()}) {
            sum += cells[place + NEAR_CELLS * stride] + cells[place - NEAR_CELLS * stride];
        }
        return sum / 6 > MIN_BONINESS;
    }

    /** Returns the best few poses, turned by any angle about the spine, and with the spine tilted by up to an angle. */
    List<Match> find(double maxTiltRadians) {
        List<Match> matches = new ArrayList<>();
        for (double tilt = 0; tilt <= maxTiltRadians + 1e-9; tilt += TURN_STEP_RADIANS) {
            int ways = (int) Math.max(1, Math.round(2 * Math.PI * Math.sin(tilt) / TURN_STEP_RADIANS));
            for (int way = 0; way < ways; way++) {
                double azimuth = 2 * Math.PI * way / ways;
                Rotation tilted = Rotation.exp(new Vec3(Math.cos(azimuth), Math.sin(azimuth), 0).times(tilt));
                for (double roll = 0; roll < 2 * Math.PI - 1e-9; roll += TURN_STEP_RADIANS) {
                    matches.addAll(slide(tilted.times(Rotation.exp(Vec3.Z.times(roll)))));
                }
            }
        }
        Volume blurred = Volume.of(grid, cells);
        List<Match> refined = Match.distinct(matches, template.centre, 0.010, 1.3 * TURN_STEP_RADIANS, STARTS).stream()
                .map(start -> template.refine(blurred::interpolate, start.scanFromPatient(), 0.004, 110))
                .toList();
        return Match.distinct(refined, template.centre, 0.008, TURN_STEP_RADIANS, FINALISTS);
    }

    /** Returns the best places for one orientation: several, since each level of a spine is much like the next. */
    private List<Match> slide(Rotation turn) {
        int[] offsets = template.points.stream()
                .limit(LATTICE_POINTS)
                .map(point -> turn.apply(point.minus(template.centre)).times(1 / SPACING_METRES))
                .mapToInt(
                        at -> grid.offset((int) Math.round(at.x()), (int) Math.round(at.y()), (int) Math.round(at.z())))
                .toArray();
        double[] first = standardised(Math.min(FIRST_POINTS, offsets.length));
        double[] all = standardised(offsets.length);
        List<Match> matches = new ArrayList<>();
        for (int place : places) {
            if (correlation(place, offsets, first) > MIN_CORRELATION) {
                double correlation = correlation(place, offsets, all);
                if (correlation > MIN_CORRELATION) {
                    Vec3 origin = Boxes.centreOf(grid, place).minus(turn.apply(template.centre));
                    matches.add(new Match(new Pose<>(turn, origin), correlation));
                }
            }
        }
        return Match.distinct(matches, template.centre, 0.012, Math.PI, 6);
    }

    /** Returns the template's first values, with a sum of 0 and a sum of squares of 1. */
    private double[] standardised(int count) {
        double mean = Arrays.stream(template.values, 0, count).average().orElseThrow();
        double norm = Math.sqrt(Arrays.stream(template.values, 0, count)
                .map(value -> (value - mean) * (value - mean))
                .sum());
        return Arrays.stream(template.values, 0, count)
                .map(value -> (value - mean) / norm)
                .toArray();
    }

    private double correlation(int place, int[] offsets, double[] standardised) {
        double b = 0;
        double bb = 0;
        double ab = 0;
        for (int n = 0; n < standardised.length; n++) {
            double shown = cells[place + offsets[n]];
            b += shown;
            bb += shown * shown;
            ab += standardised[n] * shown;
        }
        return Template.pearson(standardised.length, 0, b, 1, bb, ab);
    }
}
