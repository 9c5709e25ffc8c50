package org.sonodrill.kinematics;

import static org.sonodrill.kinematics.LbrMed14.JOINTS;

import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

/**
 * The arm's links at one joint position, and its Jacobian J there. Twists and wrenches are six numbers, the linear part
 * first, about the flange's origin. One thread owns a chain; only {@link #baseFromFlange} allocates.
 */
public final class Chain {
    /** Each joint's origin in the frame of the link before it. At zero all frames are parallel to the base. */
    private static final Vector[] OFFSET = {
        Vector.of(0, 0, 0.147),
        Vector.of(0, -0.01, 0.2125),
        Vector.of(0, 0.01, 0.228),
        Vector.of(0, 0.0105, 0.192),
        Vector.of(0, -0.0105, 0.2075),
        Vector.of(0, -0.0707, 0.1925),
        Vector.of(0, 0.0707, 0.091)
    };

    private static final Vector Y = Vector.of(0, 1, 0);
    private static final Vector Z = Vector.of(0, 0, 1);
    private static final Vector[] AXIS = {Z, Y, Z, Vector.of(0, -1, 0), Z, Y, Z};

    /** From the origin of A7 to the flange, along their common z. */
    static final double FLANGE_OFFSET = 0.035;

    // All in the base frame.
    final Turn[] attitude = new Turn[JOINTS];
    final Vector[] origin = Vector.array(JOINTS);
    final Vector[] axis = Vector.array(JOINTS);
    final Vector flangeOrigin = new Vector();
    final Turn flangeAttitude = new Turn();
    final double[][] jacobian = new double[6][JOINTS];

    private final Vector scratch = new Vector();

    public Chain() {
        for (int i = 0; i < JOINTS; i++) {
            attitude[i] = new Turn();
        }
        moveTo(new double[JOINTS]);
    }

    public void moveTo(double[] joints) {
        flangeOrigin.set(0, 0, 0);
        flangeAttitude.set(Rotation.IDENTITY);
        for (int i = 0; i < JOINTS; i++) {
            flangeAttitude.apply(OFFSET[i], scratch);
            flangeOrigin.add(1, scratch);
            flangeAttitude.apply(AXIS[i], axis[i]);
            flangeAttitude.turnAbout(axis[i], joints[i]);
            origin[i].set(flangeOrigin);
            attitude[i].set(flangeAttitude);
        }
        flangeOrigin.add(FLANGE_OFFSET, axis[JOINTS - 1]);
        for (int i = 0; i < JOINTS; i++) {
            // Jᵢ = [aᵢ × (p − oᵢ); aᵢ]
            scratch.setDifference(flangeOrigin, origin[i]);
            scratch.setCross(axis[i], scratch);
            jacobian[0][i] = scratch.x;
            jacobian[1][i] = scratch.y;
            jacobian[2][i] = scratch.z;
            jacobian[3][i] = axis[i].x;
            jacobian[4][i] = axis[i].y;
            jacobian[5][i] = axis[i].z;
        }
    }

    public Pose<Frame.Base, Frame.Flange> baseFromFlange() {
        return new Pose<>(flangeAttitude.toRotation(), new Vec3(flangeOrigin.x, flangeOrigin.y, flangeOrigin.z));
    }

    /** Writes J q̇, the flange's twist in the base frame. */
    public void twist(double[] jointSpeeds, double[] twistOut) {
        for (int row = 0; row < 6; row++) {
            double sum = 0;
            for (int i = 0; i < JOINTS; i++) {
                sum += jacobian[row][i] * jointSpeeds[i];
            }
            twistOut[row] = sum;
        }
    }

    /** Writes Jᵀw, the joint torques that a wrench in the base frame exerts. */
    public void jointTorques(double[] wrenchInBase, double[] torquesOut) {
        for (int i = 0; i < JOINTS; i++) {
            double sum = 0;
            for (int row = 0; row < 6; row++) {
                sum += jacobian[row][i] * wrenchInBase[row];
            }
            torquesOut[i] = sum;
        }
    }

    /** Expresses in the base frame a wrench that is given in the flange frame. */
    public void rotateToBase(double[] wrenchInFlange, double[] wrenchOut) {
        for (int at = 0; at < 6; at += 3) {
            scratch.set(wrenchInFlange[at], wrenchInFlange[at + 1], wrenchInFlange[at + 2]);
            flangeAttitude.apply(scratch, scratch);
            wrenchOut[at] = scratch.x;
            wrenchOut[at + 1] = scratch.y;
            wrenchOut[at + 2] = scratch.z;
        }
    }
}
