package org.sonodrill.messages;

import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.v1.RigidTransform;
import org.sonodrill.v1.StateVector;
import org.sonodrill.v1.Vector3;
import org.sonodrill.v1.VoxelGrid;

/** Geometry to and from its API form. Reading throws IllegalArgumentException for an unset or invalid pose or grid. */
public final class Messages {
    private Messages() {}

    public static Vec3 vec(Vector3 v) {
        return new Vec3(v.getX(), v.getY(), v.getZ());
    }

    /** The caller states the frames, which the field's name gives. */
    public static <A extends Frame, B extends Frame> Pose<A, B> pose(RigidTransform t) {
        return new Pose<>(new Rotation(t.getQw(), t.getQx(), t.getQy(), t.getQz()), vec(t.getTranslationM()));
    }

    public static DrillState state(StateVector s) {
        return new DrillState(vec(s.getTipM()), s.getThetaRad(), s.getPhiRad());
    }

    public static Grid grid(VoxelGrid g) {
        return new Grid(
                g.getNi(),
                g.getNj(),
                g.getNk(),
                vec(g.getOriginM()),
                vec(g.getStepIM()),
                vec(g.getStepJM()),
                vec(g.getStepKM()));
    }

    public static Vector3 message(Vec3 v) {
        return Vector3.newBuilder().setX(v.x()).setY(v.y()).setZ(v.z()).build();
    }

    public static RigidTransform message(Pose<?, ?> pose) {
        Rotation r = pose.rotation();
        return RigidTransform.newBuilder()
                .setTranslationM(message(pose.origin()))
                .setQw(r.w())
                .setQx(r.x())
                .setQy(r.y())
                .setQz(r.z())
                .build();
    }

    public static StateVector message(DrillState state) {
        return StateVector.newBuilder()
                .setTipM(message(state.tip()))
                .setThetaRad(state.theta())
                .setPhiRad(state.phi())
                .build();
    }

    public static VoxelGrid message(Grid grid) {
        return VoxelGrid.newBuilder()
                .setNi(grid.ni())
                .setNj(grid.nj())
                .setNk(grid.nk())
                .setOriginM(message(grid.origin()))
                .setStepIM(message(grid.stepI()))
                .setStepJM(message(grid.stepJ()))
                .setStepKM(message(grid.stepK()))
                .build();
    }
}
