package org.sonodrill.registration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.DistanceField;

/**
 * Proposes starts for the fit. It tries every tilt and sideways shift on a lattice around the planned pose, and lets the
 * points vote for the shift in depth. It reaches past the neighbouring levels on purpose: only a search that can find
 * the wrong level can tell that the probe lies over it.
 */
final class WideSearch {
    private static final int VOTERS = 120;
    private static final double TILT_STEP = Math.toRadians(8);
    private static final int SHIFT_STEP_CELLS = 2;
    private static final int SHIFT_REACH_CELLS = 50;
    private static final double DEPTH_BIN = 0.001;
    private static final int DEPTH_BINS = 64;
    private static final int STARTS = 24;

    /** Starts closer than this would mostly end in the same fit. */
    private static final int START_GAP_CELLS = 4;

    private final Pose<Patient, Probe> planned;
    private final DepthMap map;

    private record Hypothesis(int votes, int shiftI, int shiftJ, double shiftDepth, Rotation tilt) {}

    WideSearch(DistanceField bone, Pose<Patient, Probe> plannedPatientFromProbe) {
        planned = plannedPatientFromProbe;
        map = new DepthMap(bone, planned);
    }

    List<Pose<Patient, Probe>> starts(SurfacePoints points) {
        SurfacePoints voters = points.thinnedTo(VOTERS);
        Vec3 centre = voters.centroid();
        List<Hypothesis> hypotheses = new ArrayList<>();
        for (int n = 0; n < 27; n++) {
            int aboutY = n / 3 % 3;
            int aboutZ = n / 9;
            vote(
                    voters,
                    centre,
                    Rotation.exp(new Vec3(n % 3 - 1, aboutY - 1, aboutZ - 1).times(TILT_STEP)),
                    hypotheses);
        }
        hypotheses.sort(Comparator.comparingInt(Hypothesis::votes).reversed());
        List<Hypothesis> winners = new ArrayList<>();
        for (int n = 0; n < hypotheses.size() && winners.size() < STARTS; n++) {
            Hypothesis next = hypotheses.get(n);
            if (winners.stream().noneMatch(winner -> areClose(winner, next))) {
                winners.add(next);
            }
        }
        return Stream.concat(Stream.of(planned), winners.stream().map(winner -> poseOf(winner, centre)))
                .toList();
    }

    private static boolean areClose(Hypothesis a, Hypothesis b) {
        return Math.max(Math.abs(a.shiftI - b.shiftI), Math.abs(a.shiftJ - b.shiftJ)) < START_GAP_CELLS;
    }

    private Pose<Patient, Probe> poseOf(Hypothesis hypothesis, Vec3 centre) {
        Vec3 shift =
                new Vec3(hypothesis.shiftI * DepthMap.CELL, hypothesis.shiftJ * DepthMap.CELL, hypothesis.shiftDepth);
        return planned.times(
                new Pose<Probe, Probe>(hypothesis.tilt, centre.plus(shift).minus(hypothesis.tilt.apply(centre))));
    }

    private void vote(SurfacePoints voters, Vec3 centre, Rotation tilt, List<Hypothesis> hypotheses) {
        int[] cellI = new int[voters.count()];
        int[] cellJ = new int[voters.count()];
        float[] depth = new float[voters.count()];
        for (int n = 0; n < depth.length; n++) {
            Vec3 point = centre.plus(tilt.apply(voters.at(n).minus(centre)));
            cellI[n] = (int) Math.round(point.x() / DepthMap.CELL) + DepthMap.HALF_CELLS;
            cellJ[n] = (int) Math.round(point.y() / DepthMap.CELL) + DepthMap.HALF_CELLS;
            depth[n] = (float) point.z();
        }
        int[] bins = new int[DEPTH_BINS];
        for (int shiftJ = -SHIFT_REACH_CELLS; shiftJ <= SHIFT_REACH_CELLS; shiftJ += SHIFT_STEP_CELLS) {
            for (int shiftI = -SHIFT_REACH_CELLS; shiftI <= SHIFT_REACH_CELLS; shiftI += SHIFT_STEP_CELLS) {
                countVotes(cellI, cellJ, depth, shiftI, shiftJ, bins);
                int best = fullestBin(bins);
                int votes = votesAround(bins, best);
                if (votes > depth.length / 2) {
                    hypotheses.add(
                            new Hypothesis(votes, shiftI, shiftJ, (best + 0.5 - DEPTH_BINS / 2.0) * DEPTH_BIN, tilt));
                }
            }
        }
    }

    private void countVotes(int[] cellI, int[] cellJ, float[] depth, int shiftI, int shiftJ, int[] bins) {
        Arrays.fill(bins, 0);
        for (int n = 0; n < depth.length; n++) {
            int i = cellI[n] + shiftI;
            int j = cellJ[n] + shiftJ;
            if (i >= 0 && j >= 0 && i < DepthMap.CELLS && j < DepthMap.CELLS) {
                float bin = (map.depths[i + DepthMap.CELLS * j] - depth[n]) * (float) (1 / DEPTH_BIN) + DEPTH_BINS / 2f;
                if (bin >= 0 && bin < DEPTH_BINS) {
                    bins[(int) bin]++;
                }
            }
        }
    }

    private static int fullestBin(int[] bins) {
        int best = 1;
        int most = 0;
        for (int bin = 1; bin < bins.length - 1; bin++) {
            int votes = votesAround(bins, bin);
            if (votes > most) {
                most = votes;
                best = bin;
            }
        }
        return best;
    }

    /** A point counts three times in its own bin and twice in the next, which forgives the lattice's coarseness. */
    private static int votesAround(int[] bins, int bin) {
        return 2 * bins[bin - 1] + 3 * bins[bin] + 2 * bins[bin + 1];
    }
}
