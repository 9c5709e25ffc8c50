package org.sonodrill.kinematics;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ArmSpec;

/**
 * The arm's links at one joint position, and its Jacobian J there. Twists and wrenches are six numbers, the linear part
 * first, about the flange's origin. One thread owns a chain; only what returns an object allocates.
 */
public final class Chain {
    private final Vector[] offsetInLink = Vector.array(JOINTS);
    private final Vector[] axisInLink = Vector.array(JOINTS);
    private final double flangeOffsetMetres;

    // All in the base frame.
    final Turn[] attitude = new Turn[JOINTS];
    final Vector[] origin = Vector.array(JOINTS);
    final Vector[] axis = Vector.array(JOINTS);
    final Vector flangeOrigin = new Vector();
    final Turn flangeAttitude = new Turn();
    final double[][] jacobian = new double[6][JOINTS];

    private final Vector scratch = new Vector();

    public Chain() {
        this(ArmSpec.DEFAULT);
    }

    public Chain(ArmSpec arm) {
        flangeOffsetMetres = arm.flangeOffsetMetres();
        for (int i = 0; i < JOINTS; i++) {
            offsetInLink[i].set(arm.joint(i).offsetMetres());
            axisInLink[i].set(arm.joint(i).axis());
            attitude[i] = new Turn();
        }
        moveTo(new double[JOINTS]);
    }

    public void moveTo(double[] joints) {
        flangeOrigin.set(0, 0, 0);
        flangeAttitude.set(Rotation.IDENTITY);
        for (int i = 0; i < JOINTS; i++) {
            flangeAttitude.apply(offsetInLink[i], scratch);
            flangeOrigin.add(1, scratch);
            flangeAttitude.apply(axisInLink[i], axis[i]);
            flangeAttitude.turnAbout(axis[i], joints[i]);
            origin[i].set(flangeOrigin);
            attitude[i].set(flangeAttitude);
        }
        flangeOrigin.add(flangeOffsetMetres, axis[JOINTS - 1]);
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

    /** Returns the origins of A1 to A7 and of the flange.  */
    public List<Vec3> origins() {
        return Stream.concat(Arrays.stream(origin), Stream.of(flangeOrigin))
                .map(at -> new Vec3(at.x, at.y, at.z))
                .toList();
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
