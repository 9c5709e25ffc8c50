package org.sonodrill.robot;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.ByteBuffer;
import java.util.function.DoubleFunction;
import org.junit.jupiter.api.Test;
import org.sonodrill.fri.CommandMode;
import org.sonodrill.fri.Dialect;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.kinematics.ArmModel;
import org.sonodrill.messages.Messages;
import org.sonodrill.simulator.arm.SimulatedArm;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.ArmCalibration;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.RigidTransform;
import org.sonodrill.v1.RobotRefusalCause;

/** Two arms that face each other, with the probe's housing 10 mm beside the bit. */
class SeparationTest {
    private static final double[] READY = ArmModel.DEFAULT.readyPosture();

    private final Rig rig = new Rig(CommandMode.POSITION, READY);
    private final SimulatedArm probeArm = Rig.simulatedArm(CommandMode.POSITION, READY);

    @Test
    void theDrillIsStoppedShortOfTheProbeAndMayAlwaysGoBack() {
        prepare(0);

        assertEquals("", moveDrill(4).getRefusal());
        assertEquals("", moveDrill(9).getRefusal());
        CommandReply refused = moveDrill(10);

        assertEquals(RobotRefusalCause.ROBOT_REFUSAL_CAUSE_TOO_CLOSE, refused.getRefusalCause());
        assertTrue(refused.getRefusal().contains("between the drill and the probe"), refused.getRefusal());
        assertEquals(9, rig.millimetresFrom(rig.start), 0.05);
        assertEquals("", moveDrill(5).getRefusal());
    }

    @Test
    void theProbeMayNotGoWhereTheDrillIsGoing() {
        prepare(0);
        rig.send(rig.shifted(5.5, 0, 0));
        Pose<Frame.Tracker, Frame.Drill> probe =
                Messages.pose(rig.core.status().getProbeArm().getTrackerFromTool());
        Vec3 towards = Rig.TRACKER_FROM_BASE.rotate(Vec3.ofMillimetres(-5.5, 0, 0));

        CommandReply reply = rig.core.command(rig.target(rig.start)
                .setArm(Arm.ARM_PROBE)
                .setTrackerFromTool(Messages.message(
                        new Pose<>(probe.rotation(), probe.origin().plus(towards))))
                .build());

        assertEquals(RobotRefusalCause.ROBOT_REFUSAL_CAUSE_TOO_CLOSE, reply.getRefusalCause());
    }

    @Test
    void withOneArmTheDrillIsStoppedShortOfTheTrackedProbe() {
        prepare(0);
        RigidTransform probe = rig.core.status().getProbeArm().getTrackerFromTool();
        rig.core.prepare(
                Rig.setup().toBuilder().clearProbeArm().setPassiveProbe(true).build());
        DoubleFunction<RobotRefusalCause> move = mm -> {
            CommandReply reply = rig.core.command(
                    rig.target(rig.shifted(mm, 0, 0)).setTrackerFromProbe(probe).build());
            rig.run(300);
            return reply.getRefusalCause();
        };

        assertEquals(RobotRefusalCause.ROBOT_REFUSAL_CAUSE_INVALID, moveDrill(4).getRefusalCause());
        assertEquals(RobotRefusalCause.ROBOT_REFUSAL_CAUSE_UNSPECIFIED, move.apply(4));
        assertEquals(RobotRefusalCause.ROBOT_REFUSAL_CAUSE_UNSPECIFIED, move.apply(9));
        assertEquals(RobotRefusalCause.ROBOT_REFUSAL_CAUSE_TOO_CLOSE, move.apply(10));
        // The other controller has been silent for 0.9 s by now.
        assertEquals(RobotRefusalCause.ROBOT_REFUSAL_CAUSE_UNSPECIFIED, move.apply(5));
        assertTrue(rig.core.status().hasDrillArm() && !rig.core.status().hasProbeArm());
    }

    @Test
    void linksThatAreTooCloseMayOnlyPart() {
        prepare(0.07);

        assertTrue(moveDrill(2).getRefusal().contains("between the two arms"));
        assertEquals("", moveDrill(-2).getRefusal());
    }

    @Test
    void capsulesAreMeasuredBetweenTheirNearestPoints() {
        var along = new Capsule(Vec3.ZERO, Vec3.X, 0.1);

        assertEquals(0.2, along.gapMetres(new Capsule(new Vec3(0.3, -1, 0.5), new Vec3(0.3, 1, 0.5), 0.2)), 1e-6);
        assertEquals(0.7, along.gapMetres(new Capsule(new Vec3(2, 0, 0), new Vec3(3, 0, 0), 0.2)), 1e-6);
    }

    /** The probe's face is level with the drill's tip, and its housing reaches 28 mm towards the bit of 2 mm. */
    private void prepare(double linkRadiusMetres) {
        Vec3 tip = rig.start.origin();
        var opposite = new Pose<Frame.Base, Frame.Base>(
                Rotation.exp(Vec3.Z.times(Math.PI)), new Vec3(2 * tip.x() + 0.040, 2 * tip.y(), -0.13));
        rig.core.prepare(Rig.setup().toBuilder()
                .setLinkRadiusM(linkRadiusMetres)
                .setProbeArm(ArmCalibration.newBuilder()
                        .setTrackerFromBase(Messages.message(Rig.TRACKER_FROM_BASE.times(opposite)))
                        .setFlangeFromTool(Messages.message(new Pose<>(Rotation.IDENTITY, Vec3.Z.times(0.15)))))
                .build());
        run(1000);
    }

    private CommandReply moveDrill(double towardsProbeMm) {
        CommandReply reply =
                rig.core.command(rig.target(rig.shifted(towardsProbeMm, 0, 0)).build());
        run(300);
        return reply;
    }

    private void run(int milliseconds) {
        ByteBuffer monitoring = ByteBuffer.allocate(Dialect.MAX_DATAGRAM_BYTES);
        ByteBuffer reply = ByteBuffer.allocate(Dialect.MAX_DATAGRAM_BYTES);
        for (int n = 0; n < milliseconds; n++) {
            if (n % 5 == 0
                    && probeArm.writeMonitoring(monitoring, rig.clock.nowNanos())
                    && rig.core.answer(Arm.ARM_PROBE, monitoring, reply)) {
                probeArm.acceptCommand(reply, rig.clock.nowNanos());
            }
            probeArm.step(0.001, Vec3.ZERO, Vec3.ZERO);
            rig.run(1);
        }
    }
}
