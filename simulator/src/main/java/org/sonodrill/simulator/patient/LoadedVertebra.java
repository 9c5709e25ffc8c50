package org.sonodrill.simulator.patient;

import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.simulator.world.Offset;

/** How the target gives way to the drill. It sinks with all that is round it, and turns alone, about its centroid. */
public final class LoadedVertebra {
    // At the realistic compliances, each motion settles with a time constant of 20 ms.
    private static final double NEWTON_SECONDS_PER_METRE = 400;
    private static final double NEWTON_METRE_SECONDS_PER_RADIAN = 5.7;

    private final Vec3 centroid;
    private final Compliance sinking;
    private final Compliance turning;

    public LoadedVertebra(Vec3 centroid, double metresPerNewton, double radiansPerNewtonMetre) {
        this.centroid = centroid;
        sinking = new Compliance(metresPerNewton, NEWTON_SECONDS_PER_METRE);
        turning = new Compliance(radiansPerNewtonMetre, NEWTON_METRE_SECONDS_PER_RADIAN);
    }

    /** Takes the reaction to what the patient exerts on a drill with its tip at a point, in patient axes. */
    public void bear(Load onDrill, Vec3 tip, double seconds) {
        sinking.bear(onDrill.force().times(-1), seconds);
        turning.bear(
                onDrill.torque()
                        .plus(tip.minus(centroid).cross(onDrill.force()))
                        .times(-1),
                seconds);
    }

    /** Returns the pose of the neighbours and the soft tissue, relative to where they would lie with no load. */
    public Pose<Patient, Patient> restingFromSpine() {
        return new Offset(sinking.given(), Vec3.ZERO).pose();
    }

    public Pose<Patient, Patient> spineFromTarget() {
        return new Offset(Vec3.ZERO, turning.given()).about(centroid);
    }
}
