package org.sonodrill.robot;

import static org.sonodrill.hardware.ArmSpec.JOINTS;
import static org.sonodrill.messages.Messages.message;

import java.nio.ByteBuffer;
import java.time.Duration;
import org.sonodrill.clock.ManualClock;
import org.sonodrill.fri.BooleanOutput;
import org.sonodrill.fri.CommandMode;
import org.sonodrill.fri.Dialect;
import org.sonodrill.fri.Monitoring;
import org.sonodrill.fri.MonitoringCodec;
import org.sonodrill.fri.SessionState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.Timings;
import org.sonodrill.kinematics.ArmModel;
import org.sonodrill.kinematics.Chain;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.ArmCalibration;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.RobotSetup;
import org.sonodrill.v1.Wrench;

/**
 * Drives a core of its own, with no socket, through a scripted session in torque mode. That loads and compiles the
 * code before a real controller is waiting for it.
 */
final class JitWarmUp {
    private static final Duration CYCLE = Timings.FRI_PERIOD;
    private static final String MOTOR = "Drill.Motor";
    private static final int CYCLES_PER_TARGET = 20;

    /** Two targets in five are sent, so that the drill also yields. */
    private static final int CYCLES_PER_ROUND = 5 * CYCLES_PER_TARGET;

    private final ManualClock clock = new ManualClock();
    private final Pose<Frame.Base, Frame.Flange> start =
            ArmModel.DEFAULT.baseFromFlange(ArmModel.DEFAULT.readyPosture());
    private final Monitoring script = new Monitoring();
    private final ByteBuffer monitoring = ByteBuffer.allocateDirect(Dialect.MAX_DATAGRAM_BYTES);
    private final ByteBuffer reply = ByteBuffer.allocateDirect(Dialect.MAX_DATAGRAM_BYTES);
    private final MonitoringCodec codec;
    private final RobotCore core;

    JitWarmUp(Dialect dialect) {
        codec = new MonitoringCodec(dialect);
        core = new RobotCore(dialect, clock);
        ArmCalibration bare = ArmCalibration.newBuilder()
                .setTrackerFromBase(message(Pose.identity()))
                .setFlangeFromTool(message(Pose.identity()))
                .build();
        core.prepare(RobotSetup.newBuilder()
                .setDrillArm(bare.toBuilder()
                        .setTareExternalTorque(true)
                        .setDitherNm(1)
                        .setMotorOutput(MOTOR))
                .setProbeArm(bare)
                .build());
        script.output = new BooleanOutput(MOTOR);
        script.state = SessionState.COMMANDING_ACTIVE;
        script.commandMode = CommandMode.TORQUE;
        script.sendPeriodMillis = (int) CYCLE.toMillis();
        script.drivesActive = true;
        System.arraycopy(ArmModel.DEFAULT.readyPosture(), 0, script.measuredPosition, 0, JOINTS);
        var chain = new Chain();
        chain.moveTo(script.measuredPosition);
        chain.jointTorques(new double[] {3, 0, 0, 0, 0, 0}, script.externalTorque);
    }

    void run(int cycles) {
        for (int n = 0; n < cycles; n++) {
            prompt();
            answer();
        }
    }

    /** Does what other threads would do before the next answer. */
    void prompt() {
        clock.advance(CYCLE);
        core.onWrench(Wrench.newBuilder()
                .setAcquiredNs(clock.nowNanos())
                .setForceN(message(Vec3.Z))
                .build());
        script.sequence++;
        codec.write(script, monitoring);
        if (script.sequence % CYCLES_PER_TARGET == 0 && script.sequence % CYCLES_PER_ROUND < 2 * CYCLES_PER_TARGET) {
            long durationNanos = CYCLES_PER_TARGET * CYCLE.toNanos();
            Vec3 tip = start.apply(Vec3.ofMillimetres(0, 0, Math.sin(script.sequence)));
            String refusal = core.command(ArmTarget.newBuilder()
                            .setArm(Arm.ARM_DRILL)
                            .setCommander(1)
                            .setRunMotor(true)
                            .setStamp(FrameStamp.newBuilder()
                                    .setSequence(script.sequence)
                                    .setAcquiredNs(clock.nowNanos())
                                    .setDeadlineNs(clock.nowNanos() + durationNanos))
                            .setTrackerFromTool(message(new Pose<>(start.rotation(), tip)))
                            .setDurationNs(durationNanos)
                            .build())
                    .getRefusal();
            if (!refusal.isEmpty()) {
                throw new IllegalStateException("a target of the warm-up was refused: " + refusal);
            }
        }
    }

    boolean answer() {
        return core.answer(Arm.ARM_DRILL, monitoring, reply);
    }
}
