package org.sonodrill.simulator.ct;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Frame.Drill;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.GaussianBlur;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.simulator.patient.Anatomy;

/**
 * A CT of the true patient with what was drilled into them. A seed draws how they lie in the scanner, and its voxels,
 * blur and noise.
 */
public final class PostopCt {
    private static final Vec3 HALF_FIELD = Vec3.ofMillimetres(58, 58, 45);
    private static final double MAX_OFF_CENTRE_METRES = 0.008;
    private static final double MAX_TABLE_METRES = 0.08;
    private static final double MAX_TILT_RADIANS = Math.toRadians(20);

    /** Soft tissue closes over the hole this far before the planned entry. */
    private static final double MOUTH_METRES = 0.003;

    private static final int SUBSAMPLES = 4;

    /** The range of 12 bits. Metal lies far above it, so that its blurred flank reads as metal too: it blooms. */
    private static final double MIN_HU = -1024;

    private static final double MAX_HU = 3071;

    /** What is in a hole. */
    public enum Filling {
        AIR(-1000),
        FLUID(10),
        SCREW(8000);

        private final double hounsfield;

        Filling(double hounsfield) {
            this.hounsfield = hounsfield;
        }
    }

    private record Cut(SweptHole hole, Filling filling, Vec3 direction) {}

    /** The scanner's own RAS coordinates. */
    private interface Gantry extends Frame {}

    private final Anatomy anatomy;
    private final Vec3 centre;
    private final List<Cut> cuts = new ArrayList<>();

    /** The field of view lies about a centre. */
    public PostopCt(Anatomy anatomy, Vec3 centre) {
        this.anatomy = anatomy;
        this.centre = centre;
    }

    /** Cuts out what a bit of a diameter swept, from the entry on. A screw is straight, and lies where the bit went deepest. */
    public void cut(List<Pose<Patient, Drill>> path, ScrewAxis plan, double diameterMetres, Filling filling) {
        ToDoubleFunction<Pose<Patient, Drill>> depth =
                pose -> pose.origin().minus(plan.entry()).dot(plan.direction()) + MOUTH_METRES;
        List<Pose<Patient, Drill>> inside =
                path.stream().filter(pose -> depth.applyAsDouble(pose) > 0).toList();
        inside.stream().max(Comparator.comparingDouble(depth)).ifPresent(deepest -> {
            var hole = new SweptHole(
                    deepest,
                    filling == Filling.SCREW ? List.of() : inside,
                    depth.applyAsDouble(deepest),
                    diameterMetres / 2);
            cuts.add(new Cut(hole, filling, deepest.rotate(Vec3.X)));
        });
    }

    /** Returns the scan, in whole Hounsfield units and in the scanner's coordinates. */
    public Volume scan(long seed) {
        var random = new SplittableRandom(seed).split();
        Rotation lying = Rotation.exp(Vec3.Z.times(random.nextBoolean() ? Math.PI : 0))
                .times(Rotation.exp(within(random, MAX_TILT_RADIANS)));
        Vec3 middle = within(random, MAX_TABLE_METRES);
        var patientFromGantry = new Pose<Patient, Gantry>(
                lying, centre.plus(within(random, MAX_OFF_CENTRE_METRES)).minus(lying.apply(middle)));
        double pixel = random.nextDouble(0.00055, 0.0008);
        double slice = random.nextDouble(0.0006, 0.001);
        var grid = new Grid(
                (int) (2 * HALF_FIELD.x() / pixel),
                (int) (2 * HALF_FIELD.y() / pixel),
                (int) (2 * HALF_FIELD.z() / slice),
                middle.minus(HALF_FIELD),
                Vec3.X.times(pixel),
                Vec3.Y.times(pixel),
                Vec3.Z.times(slice));

        float[] values = new float[grid.voxelCount()];
        for (int k = 0, n = 0; k < grid.nk(); k++) {
            for (int j = 0; j < grid.nj(); j++) {
                for (int i = 0; i < grid.ni(); i++, n++) {
                    values[n] = (float) anatomy.rescannedHounsfieldAt(patientFromGantry.apply(grid.pointAt(i, j, k)));
                }
            }
        }
        for (Cut cut : cuts) {
            List<Integer> filled = fill(cut, grid, patientFromGantry, values);
            if (cut.filling == Filling.SCREW) {
                Streaks.add(grid, values, filled, lying.inverse().apply(cut.direction), random.split());
            }
        }
        Volume blurred = GaussianBlur.apply(grid, values, random.nextDouble(0.0003, 0.00065));
        double noiseHu = random.nextDouble(10, 30);
        short[] scan = new short[values.length];
        for (int n = 0; n < scan.length; n++) {
            scan[n] = (short) Math.round(
                    Math.max(MIN_HU, Math.min(MAX_HU, blurred.at(n) + noiseHu * random.nextGaussian())));
        }
        return Volume.of(grid, scan);
    }

    /** Mixes a filling into each voxel by the share that it takes up, and returns those that it fills by over half. */
    private static List<Integer> fill(Cut cut, Grid grid, Pose<Patient, Gantry> patientFromGantry, float[] values) {
        double diagonal = grid.pointAt(1, 1, 1).distanceTo(grid.origin());
        List<Integer> filled = new ArrayList<>();
        for (int k = 0, n = 0; k < grid.nk(); k++) {
            for (int j = 0; j < grid.nj(); j++) {
                for (int i = 0; i < grid.ni(); i++, n++) {
                    if (!cut.hole.isClearOf(patientFromGantry.apply(grid.pointAt(i, j, k)), diagonal / 2)) {
                        double share = share(cut.hole, grid, patientFromGantry, new Vec3(i, j, k));
                        values[n] += (float) (share * (cut.filling.hounsfield - values[n]));
                        if (share > 0.5) {
                            filled.add(n);
                        }
                    }
                }
            }
        }
        return filled;
    }

    private static double share(SweptHole hole, Grid grid, Pose<Patient, Gantry> patientFromGantry, Vec3 index) {
        int inside = 0;
        double first = 0.5 / SUBSAMPLES - 0.5;
        for (double k = first; k < 0.5; k += 1.0 / SUBSAMPLES) {
            for (double j = first; j < 0.5; j += 1.0 / SUBSAMPLES) {
                for (double i = first; i < 0.5; i += 1.0 / SUBSAMPLES) {
                    Vec3 point = grid.pointAt(index.x() + i, index.y() + j, index.z() + k);
                    inside += hole.contains(patientFromGantry.apply(point)) ? 1 : 0;
                }
            }
        }
        return inside / Math.pow(SUBSAMPLES, 3);
    }

    /** Returns a vector that is uniform in a ball. */
    private static Vec3 within(SplittableRandom random, double radius) {
        Vec3 direction = new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian()).unit();
        return direction.times(radius * Math.cbrt(random.nextDouble()));
    }
}
