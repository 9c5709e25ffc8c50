package org.sonodrill.registration;

import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.registration.RegistrationProvider.Alignment;
import org.sonodrill.registration.RegistrationProvider.Points;

/**
 * The method of Ao et al.: the pose at which the segmented surface and the CT's surface, both taken as solid shells,
 * share the most volume. They name no optimiser; this is a compass search, which needs no gradient.
 */
final class OverlapSearch implements RegistrationProvider.Aligner {
    private static final double SHELL_THICKNESS = 0.002;
    private static final double FIRST_STEP = 0.002;
    private static final double LAST_STEP = 0.00003;

    /** A turn is as large as the shift that it causes this far from the points' centre. */
    private static final double LEVER = 0.015;

    private static final int MAX_POINTS = 800;
    private static final int MAX_ROUNDS = 150;
    private static final Vec3[] DIRECTIONS = {
        Vec3.X, Vec3.Y, Vec3.Z, Vec3.X.times(-1), Vec3.Y.times(-1), Vec3.Z.times(-1)
    };

    private final DistanceField bone;

    OverlapSearch(DistanceField bone) {
        this.bone = bone;
    }

    /** The score is the share of the segmented shell that lies within the CT's. */
    @Override
    public Alignment align(Points all, Pose<Patient, Probe> start) {
        Points points = all.thinnedTo(MAX_POINTS);
        Vec3 centre = points.centroid();
        Pose<Patient, Probe> pose = start;
        double best = overlap(points, pose);
        double step = FIRST_STEP;
        int rounds = 0;
        for (; rounds < MAX_ROUNDS && step >= LAST_STEP; rounds++) {
            double before = best;
            for (int n = 0; n < 2 * DIRECTIONS.length; n++) {
                Vec3 move = DIRECTIONS[n / 2].times(step);
                Rotation turn = n % 2 == 0 ? Rotation.IDENTITY : Rotation.exp(move.times(1 / LEVER));
                Vec3 shift = n % 2 == 0 ? move : centre.minus(turn.apply(centre));
                Pose<Patient, Probe> tried = pose.times(new Pose<Probe, Probe>(turn, shift));
                double overlap = overlap(points, tried);
                if (overlap > best) {
                    best = overlap;
                    pose = tried;
                }
            }
            step *= best > before ? 1 : 0.5;
        }
        return new Alignment(pose, best, rounds, step < LAST_STEP);
    }

    private double overlap(Points points, Pose<Patient, Probe> pose) {
        double[] gradient = new double[3];
        double shared = 0;
        for (int n = 0; n < points.count(); n++) {
            Vec3 p = pose.apply(points.at(n));
            // Two shells of thickness t whose middles lie d apart share t − |d| of it.
            shared += Math.max(0, 1 - Math.abs(bone.sample(p.x(), p.y(), p.z(), gradient)) / SHELL_THICKNESS);
        }
        return shared / points.count();
    }
}
