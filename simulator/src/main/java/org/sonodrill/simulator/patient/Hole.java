package org.sonodrill.simulator.patient;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.imaging.Volume;

/**
 * The hole that the drill cuts, and the forces that it meets. The hole's bottom is a spring that gives way at a speed
 * proportional to the thrust on it. Its wall in bone is a spring about the path that the tip really took. Nothing here
 * knows the plan.
 */
public final class Hole {
    private static final double MAX_THRUST_NEWTONS = 30;
    private static final double BOTTOM_NEWTONS_PER_METRE = 30_000;
    private static final double WALL_NEWTONS_PER_METRE = 10_000;
    private static final double WALL_STEP_METRES = 0.001;

    /** Thrust is stated at this feed: 1.5 N in soft tissue, at least 6 N in a vertebra, 30 N in cortex. */
    private static final double REFERENCE_METRES_PER_SECOND = 0.004;

    private static final double SOFT_NEWTONS = 1.5;
    private static final double CANCELLOUS_NEWTONS = 6;
    private static final double AIR_HU = -500;
    private static final double SOFT_HU = 100;
    private static final double CORTEX_HU = 900;

    /** The thrust wavers by this share, and pushes sideways by half as much. */
    private static final double ROUGHNESS = 0.15;

    private static final double ROUGHNESS_SECONDS = 0.2;

    private final Anatomy anatomy;
    private final double skid;
    private final double bitRadiusMetres;
    private final SplittableRandom random;
    private final List<Vec3> wall = new ArrayList<>();
    private @Nullable Vec3 bottom;
    private @Nullable Slope slope;
    private Vec3 wavering = Vec3.ZERO;

    public Hole(Volume ct, Volume labels, long seed) {
        this(new LabelledAnatomy(ct, labels), 0, seed);
    }

    /** The skid scales how hard a slope pushes the bit. With none, the bone holds the bit from its first touch. */
    public Hole(Anatomy anatomy, double skid, long seed) {
        this(anatomy, skid, DrillSpec.DEFAULT.bitRadiusMetres(), seed);
    }

    /** The same for any bit. */
    public Hole(Anatomy anatomy, double skid, double bitRadiusMetres, long seed) {
        this.bitRadiusMetres = bitRadiusMetres;
        this.anatomy = anatomy;
        this.skid = skid;
        random = new SplittableRandom(seed);
    }

    /** Cuts for a moment, and returns what the patient exerts on the drill, in patient axes. */
    public Load cut(Pose<Frame.Patient, Frame.Drill> patientFromDrill, double seconds) {
        return cut(patientFromDrill, seconds, 1);
    }

    /** As the other {@code cut}, with the bit turning at a share of its speed. At rest it still parts soft tissue. */
    public Load cut(Pose<Frame.Patient, Frame.Drill> patientFromDrill, double seconds, double turningShare) {
        Vec3 tip = patientFromDrill.origin();
        Vec3 ahead = patientFromDrill.rotate(Vec3.X);
        double hounsfield = anatomy.exactHounsfieldAt(tip);
        if (bottom == null || hounsfield < AIR_HU) {
            bottom = tip;
        }
        waver(seconds);
        Load load = Load.NONE;
        double pressedMetres = tip.minus(bottom).dot(ahead);
        if (pressedMetres > 0) {
            boolean inBone = isBone(tip, hounsfield);
            double resistance =
                    thrustAtReferenceFeed(hounsfield, inBone) * Math.exp(wavering.x()) / REFERENCE_METRES_PER_SECOND;
            // ḋ = k (tip − d) / c, stepped implicitly, since soft tissue gives way within one step.
            double cutting = inBone ? turningShare : 1;
            pressedMetres = Math.min(
                    pressedMetres / (1 + cutting * BOTTOM_NEWTONS_PER_METRE * seconds / resistance),
                    MAX_THRUST_NEWTONS / (cutting * BOTTOM_NEWTONS_PER_METRE));
            bottom = tip.minus(ahead.times(pressedMetres));
            if (inBone && slope == null && skid > 0) {
                slope = Slope.at(
                        tip, ahead, point -> isBone(point, anatomy.exactHounsfieldAt(point)), skid, bitRadiusMetres);
            }
            if (inBone
                    && (slope == null || !wall.isEmpty() || slope.isSeated(bottom))
                    && (wall.isEmpty()
                            || bottom.minus(wall.get(wall.size() - 1)).dot(ahead) >= WALL_STEP_METRES)) {
                wall.add(bottom);
            }
            Vec3 push = new Vec3(-1, wavering.y() / 2, wavering.z() / 2).unit();
            double thrust = BOTTOM_NEWTONS_PER_METRE * pressedMetres;
            load = load.plus(patientFromDrill.rotate(push).times(thrust), Vec3.ZERO);
            if (inBone && slope != null) {
                load = load.plus(slope.pushAt(bottom).times(thrust), Vec3.ZERO);
            }
        }
        return withWall(load, tip, ahead);
    }

    private boolean isBone(Vec3 point, double hounsfield) {
        return anatomy.isVertebra(point) || hounsfield > 3 * SOFT_HU;
    }

    private Load withWall(Load load, Vec3 tip, Vec3 ahead) {
        Load total = load;
        for (Vec3 point : wall) {
            Vec3 offset = point.minus(tip);
            if (offset.dot(ahead) <= 0) {
                total = total.plus(offset.across(ahead).times(WALL_NEWTONS_PER_METRE / wall.size()), offset);
            }
        }
        return total;
    }

    private static double thrustAtReferenceFeed(double hounsfield, boolean inBone) {
        double dense = MAX_THRUST_NEWTONS * Math.min(1, (hounsfield - SOFT_HU) / (CORTEX_HU - SOFT_HU));
        return Math.max(dense, inBone ? CANCELLOUS_NEWTONS : SOFT_NEWTONS);
    }

    /** Steps an Ornstein-Uhlenbeck process on each axis. */
    private void waver(double seconds) {
        double kept = Math.exp(-seconds / ROUGHNESS_SECONDS);
        var kick = new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian());
        wavering = wavering.times(kept).plus(kick.times(ROUGHNESS * Math.sqrt(1 - kept * kept)));
    }
}
