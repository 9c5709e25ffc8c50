package org.sonodrill.robot;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.sonodrill.messages.Messages.message;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.sonodrill.clock.ManualClock;
import org.sonodrill.fri.CommandMode;
import org.sonodrill.fri.Dialect;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.kinematics.JointImpedance;
import org.sonodrill.kinematics.LbrMed14;
import org.sonodrill.simulator.arm.ArmSettings;
import org.sonodrill.simulator.arm.SimulatedArm;
import org.sonodrill.simulator.patient.Load;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.ArmCalibration;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.Lease;
import org.sonodrill.v1.RobotSetup;
import org.sonodrill.v1.Wrench;

/** The core and one simulated arm in lock-step, with a 100 Hz force sensor. The drill starts pointing down. */
final class Rig {
    static final Duration PERIOD = Duration.ofMillis(100);
    static final Pose<Frame.Tracker, Frame.Base> TRACKER_FROM_BASE =
            new Pose<>(Rotation.exp(new Vec3(0.3, -1.1, 0.7)), new Vec3(0.4, -0.9, 1.7));
    static final Pose<Frame.Flange, Frame.Drill> FLANGE_FROM_DRILL =
            new Pose<>(Rotation.between(Vec3.X, Vec3.Z), new Vec3(0, 0, 0.28));

    static final Lease LEASE = Lease.newBuilder().setCommander(77).build();

    final ManualClock clock = new ManualClock();
    RobotCore core;
    final SimulatedArm arm;
    final Pose<Frame.Base, Frame.Drill> start;

    /** What the surroundings exert at the tip, in base axes. */
    Function<Pose<Frame.Base, Frame.Drill>, Load> surroundings = pose -> Load.NONE;

    Arm which = Arm.ARM_DRILL;
    boolean linked = true;
    boolean feeding;
    boolean sensing = true;
    int sensorDelayMillis = 10;
    Load load = Load.NONE;

    /** Sees each answer on its way to the arm. */
    Consumer<ByteBuffer> tap = answer -> {};

    private final ByteBuffer monitoring = ByteBuffer.allocate(Dialect.MAX_DATAGRAM_BYTES);
    private final ByteBuffer reply = ByteBuffer.allocate(Dialect.MAX_DATAGRAM_BYTES);
    private final Deque<Wrench> underWay = new ArrayDeque<>();
    private long millis;
    private long sequence;

    Rig(CommandMode mode, double[] joints) {
        this(ArmSpec.DEFAULT, DrillSpec.DEFAULT, mode, joints);
    }

    Rig(ArmSpec spec, DrillSpec drill, CommandMode mode, double[] joints) {
        this(
                spec,
                spec,
                drill,
                mode,
                joints,
                new ArmSettings(
                        JointImpedance.of(spec), ArmSettings.DEFAULT.sendPeriod(), ArmSettings.DEFAULT.tolerance()));
    }

    /** The core learns of this arm only what its setup says. */
    Rig(ArmSpec spec, CommandMode mode, ArmSettings settings) {
        this(ArmSpec.DEFAULT, spec, DrillSpec.DEFAULT, mode, LbrMed14.readyPosture(), settings);
    }

    private Rig(
            ArmSpec assumed, ArmSpec spec, DrillSpec drill, CommandMode mode, double[] joints, ArmSettings settings) {
        core = new RobotCore(Dialect.V2_7, clock, assumed, drill);
        arm = new SimulatedArm(spec, mode, Dialect.V2_7, joints, 1.5, new Vec3(0, 0, 0.06), settings);
        start = drill();
    }

    static SimulatedArm simulatedArm(CommandMode mode, double[] joints) {
        return new SimulatedArm(mode, Dialect.V2_7, joints, 1.5, new Vec3(0, 0, 0.06));
    }

    static Rig commanding(CommandMode mode) {
        return new Rig(mode, LbrMed14.readyPosture()).connect();
    }

    Rig connect() {
        return connect(drill -> drill);
    }

    Rig connect(UnaryOperator<ArmCalibration.Builder> drill) {
        core.prepare(setup().toBuilder()
                .setDrillArm(drill.apply(setup().getDrillArm().toBuilder()))
                .build());
        run(1000);
        return this;
    }

    static RobotSetup setup() {
        ArmCalibration calibration = ArmCalibration.newBuilder()
                .setTrackerFromBase(message(TRACKER_FROM_BASE))
                .setFlangeFromTool(message(FLANGE_FROM_DRILL))
                .build();
        return RobotSetup.newBuilder()
                .setDrillArm(calibration)
                .setProbeArm(calibration)
                .build();
    }

    static ArmTarget.Builder target(Pose<Frame.Base, Frame.Drill> goal, long sequence, long nowNanos) {
        return ArmTarget.newBuilder()
                .setArm(Arm.ARM_DRILL)
                .setCommander(LEASE.getCommander())
                .setStamp(FrameStamp.newBuilder()
                        .setSequence(sequence)
                        .setAcquiredNs(nowNanos)
                        .setDeadlineNs(nowNanos + PERIOD.toNanos()))
                .setTrackerFromTool(message(TRACKER_FROM_BASE.times(goal)))
                .setDurationNs(PERIOD.toNanos());
    }

    ArmTarget.Builder target(Pose<Frame.Base, Frame.Drill> goal) {
        return target(goal, ++sequence, clock.nowNanos()).setArm(which).setRunMotor(feeding);
    }

    /** Returns the starting pose, moved along the base's axes. */
    Pose<Frame.Base, Frame.Drill> shifted(double xMm, double yMm, double zMm) {
        return new Pose<>(start.rotation(), start.origin().plus(Vec3.ofMillimetres(xMm, yMm, zMm)));
    }

    void send(Pose<Frame.Base, Frame.Drill> goal) {
        assertEquals("", core.command(target(goal).build()).getRefusal());
    }

    String resume() {
        return core.resume(LEASE).getRefusal();
    }

    void abandon() {
        core.prepare(setup().toBuilder().setAbandonOperation(true).build());
    }

    /** Sends the same target every period. */
    void steer(Pose<Frame.Base, Frame.Drill> goal, int periods) {
        for (int n = 0; n < periods; n++) {
            send(goal);
            run(100);
        }
    }

    Pose<Frame.Base, Frame.Drill> drill() {
        return arm.baseFromFlange().times(FLANGE_FROM_DRILL);
    }

    double millimetresFrom(Pose<Frame.Base, Frame.Drill> pose) {
        return drill().origin().distanceTo(pose.origin()) * 1000;
    }

    void run(int milliseconds) {
        for (int n = 0; n < milliseconds; n++, millis++) {
            Pose<Frame.Base, Frame.Flange> flange = arm.baseFromFlange();
            load = surroundings.apply(drill());
            Vec3 torque =
                    load.torque().plus(flange.rotate(FLANGE_FROM_DRILL.origin()).cross(load.force()));
            sense(flange.rotation().inverse(), torque);
            if (millis % 5 == 0) {
                boolean arrives = arm.writeMonitoring(monitoring, clock.nowNanos());
                if (arrives && linked && core.answer(which, monitoring, reply)) {
                    tap.accept(reply.duplicate().order(reply.order()));
                    arm.acceptCommand(reply, clock.nowNanos());
                }
            }
            arm.step(0.001, load.force(), torque);
            clock.advance(Duration.ofMillis(1));
        }
    }

    private void sense(Rotation flangeFromBase, Vec3 torque) {
        if (sensing && millis % 10 == 0) {
            underWay.add(Wrench.newBuilder()
                    .setAcquiredNs(clock.nowNanos())
                    .setForceN(message(flangeFromBase.apply(load.force())))
                    .setTorqueNm(message(flangeFromBase.apply(torque)))
                    .build());
        }
        long arrived = clock.nowNanos() - Duration.ofMillis(sensorDelayMillis).toNanos();
        while (!underWay.isEmpty() && underWay.element().getAcquiredNs() <= arrived) {
            core.onWrench(underWay.remove());
        }
    }
}
