package org.sonodrill.robot;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.sonodrill.fri.BooleanOutput;
import org.sonodrill.fri.Command;
import org.sonodrill.fri.CommandCodec;
import org.sonodrill.fri.CommandMode;
import org.sonodrill.fri.Dialect;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.simulator.arm.ArmSettings;
import org.sonodrill.simulator.patient.Load;
import org.sonodrill.v1.DrillMotor;
import org.sonodrill.v1.RobotHoldRequest;

/** The output that runs the drill's motor. */
class MotorTest {
    private static final String NAME = "Drill.Motor";

    /** A rig, and the output as the gateway's last answer had it, whatever the controller makes of that. */
    private record Tapped(Rig rig, BooleanOutput sent) {
        static Tapped of(String listed) {
            var rig = new Rig(ArmSpec.DEFAULT, CommandMode.TORQUE, ArmSettings.DEFAULT.withMotorOutput(listed));
            var codec = new CommandCodec(Dialect.V2_7);
            var command = new Command();
            var sent = new BooleanOutput(NAME);
            command.output = sent;
            rig.tap = answer -> codec.read(answer, command);
            return new Tapped(rig.connect(drill -> drill.setMotorOutput(NAME)), sent);
        }

        DrillMotor reported() {
            return rig.core.status().getDrillArm().getMotor();
        }
    }

    /** All but the first three go on asking for the motor. */
    @TestFactory
    Stream<DynamicTest> everyHoldAndStopCutsItInTheNextAnswer() {
        Map<String, Consumer<Rig>> causes = Map.of(
                "a target that only follows the bone",
                rig -> rig.core.command(rig.target(rig.start).setRunMotor(false).build()),
                "no further target",
                rig -> rig.run(120),
                "a new setup without the output",
                Rig::abandon,
                "a blind target",
                rig -> rig.core.command(rig.target(rig.start).setBlind(true).build()),
                "Hold",
                rig -> rig.core.hold(RobotHoldRequest.getDefaultInstance()),
                "Release",
                rig -> rig.core.release(Rig.LEASE),
                "an overload",
                rig -> {
                    rig.surroundings = pose -> new Load(new Vec3(0, 0, 60), Vec3.ZERO);
                    rig.run(5);
                },
                "a safety stop",
                rig -> rig.arm.setSafetyStop(true),
                "a link that comes back",
                rig -> {
                    rig.linked = false;
                    rig.run(300);
                    rig.linked = true;
                });
        return causes.entrySet().stream()
                .map(cause -> DynamicTest.dynamicTest(cause.getKey(), () -> {
                    var tapped = Tapped.of(NAME);
                    Rig rig = tapped.rig;
                    assertEquals(DrillMotor.DRILL_MOTOR_OFF, tapped.reported());
                    rig.feeding = true;
                    rig.steer(rig.start, 3);
                    assertEquals(DrillMotor.DRILL_MOTOR_ON, tapped.reported());
                    assertEquals(1, rig.arm.motorShare());

                    cause.getValue().accept(rig);
                    if (rig.core.status().getHoldCauseValue() != 0) {
                        var unused = rig.core.command(rig.target(rig.start).build());
                    }
                    rig.run(6);

                    assertTrue(tapped.sent.present && !tapped.sent.on);
                    rig.run(400);
                    assertEquals(0, rig.arm.motorShare());
                }));
    }

    @Test
    void resumeAloneDoesNotStartIt() {
        var tapped = Tapped.of(NAME);
        Rig rig = tapped.rig;
        rig.feeding = true;
        rig.send(rig.start);
        rig.core.hold(RobotHoldRequest.getDefaultInstance());
        assertEquals("", rig.resume());
        rig.run(50);
        assertFalse(tapped.sent.on);

        rig.steer(rig.start, 1);
        assertTrue(tapped.sent.on);
    }

    @Test
    void anOutputThatTheControllerDoesNotListIsNeverWrittenAndNoFeedIsTaken() {
        var tapped = Tapped.of("Drill.Motor2");
        Rig rig = tapped.rig;
        rig.feeding = true;

        assertEquals(DrillMotor.DRILL_MOTOR_NOT_LISTED, tapped.reported());
        assertTrue(rig.core.command(rig.target(rig.start).build()).getRefusal().contains("motor"));
        assertFalse(tapped.sent.present);
    }

    @Test
    void aBitThatStopsWithItsArmNoLongerCutsWithEachBreath() {
        double[] deeper = new double[2];
        double force = 0;
        for (int phase = 0; phase < 8; phase++) {
            for (int switched = 0; switched < 2; switched++) {
                Rig rig = switched == 1 ? Tapped.of(NAME).rig : Rig.commanding(CommandMode.TORQUE);
                rig.feeding = true;
                var bone = new BreathingBone(rig, phase / 2.0);
                bone.drill(30);
                rig.linked = false;
                rig.run(5000);
                deeper[switched] = Math.max(deeper[switched], bone.cutDeeper);
                force = Math.max(force, bone.peakForce);
            }
        }
        System.out.printf(
                Locale.ROOT,
                "link lost: the hole is cut %.2f mm deeper with a running bit, and %.2f mm with a switched one, under %.0f N%n",
                deeper[0],
                deeper[1],
                force);
        assertTrue(deeper[1] < 0.6 * deeper[0]);
    }
}
