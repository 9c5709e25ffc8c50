package org.sonodrill.simulator.arm;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.kinematics.LbrMed14.JOINTS;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sonodrill.fri.CommandMode;
import org.sonodrill.fri.Decoding;
import org.sonodrill.fri.Dialect;
import org.sonodrill.fri.Monitoring;
import org.sonodrill.fri.MonitoringCodec;
import org.sonodrill.fri.Responder;
import org.sonodrill.fri.SessionState;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.kinematics.Chain;
import org.sonodrill.kinematics.JointImpedance;
import org.sonodrill.kinematics.LbrMed14;

class SimulatedArmTest {
    private static final Dialect DIALECT = Dialect.V1_15;

    private final double[] ready = LbrMed14.readyPosture();
    private final double[] position = ready.clone();
    private final double[] torque = new double[JOINTS];
    private final Monitoring message = new Monitoring();
    private final MonitoringCodec codec = new MonitoringCodec(DIALECT);
    private final Responder responder = new Responder(DIALECT);
    private final ByteBuffer monitoring = ByteBuffer.allocate(Dialect.MAX_DATAGRAM_BYTES);
    private final ByteBuffer reply = ByteBuffer.allocate(Dialect.MAX_DATAGRAM_BYTES);
    private final List<SessionState> states = new ArrayList<>();

    private SimulatedArm arm = armIn(CommandMode.TORQUE);
    private Runnable client = this::answer;
    private Vec3 force = Vec3.ZERO;
    private long nanos;

    @Test
    void passesThroughTheSessionStatesWithoutMoving() {
        run(200);

        assertEquals(
                List.of(
                        SessionState.MONITORING_WAIT,
                        SessionState.MONITORING_READY,
                        SessionState.COMMANDING_WAIT,
                        SessionState.COMMANDING_ACTIVE),
                states);
        assertArrayEquals(ready, message.measuredPosition, 1e-12);
    }

    @Test
    void waitsForAClientThatDoesNotMirror() {
        client = () -> {
            message.ipoPosition[4] += 0.002;
            answer();
        };
        run(400);

        assertEquals(SessionState.COMMANDING_WAIT, arm.sessionState());
    }

    @ParameterizedTest
    @CsvSource({"TORQUE, 1", "POSITION, 10"})
    void eachJointYieldsByItsLoadOverItsStiffness(CommandMode mode, double stiffening) {
        arm = armIn(mode);
        run(200);
        force = new Vec3(10, -5, 30);
        run(400);

        var chain = new Chain();
        double[] load = new double[JOINTS];
        chain.moveTo(message.measuredPosition);
        chain.jointTorques(new double[] {10, -5, 30, 0, 0, 0}, load);
        assertArrayEquals(load, message.externalTorque, 1e-6);
        for (int i = 0; i < JOINTS; i++) {
            double stiffness = stiffening * JointImpedance.DEFAULT.stiffness(i);
            assertEquals(ready[i] + load[i] / stiffness, message.measuredPosition[i], 1e-8);
        }
    }

    @Test
    void addsTheCommandedTorqueToTheSprings() {
        run(200);
        position[1] += 0.01;
        torque[1] = 10;
        run(400);

        assertEquals(ready[1] + 0.01 + 10.0 / 2000, message.measuredPosition[1], 1e-8);
    }

    @Test
    void reportsTheVelocityAtWhichItsFlangeMoves() {
        run(200);
        position[3] += 0.01;
        run(10);
        var before = arm.baseFromFlange();

        arm.step(0.001, Vec3.ZERO, Vec3.ZERO);

        var after = arm.baseFromFlange();
        Vec3 turn = after.rotation().times(before.rotation().inverse()).log();
        assertTrue(arm.linearVelocity().norm() > 0.01);
        assertEquals(0, after.origin().minus(before.origin()).times(1000).distanceTo(arm.linearVelocity()), 1e-5);
        assertEquals(0, turn.times(1000).distanceTo(arm.angularVelocity()), 1e-5);
    }

    @Test
    void ridesOutAShortGapButStopsTheArmWhenTheClientDies() {
        run(200);
        client = () -> {};
        run(30);
        client = this::answer;
        torque[1] = 10;
        run(200);
        assertEquals(4, states.size());

        client = () -> {};
        run(45);
        assertEquals(SessionState.MONITORING_WAIT, arm.sessionState());
        double[] stopped = message.measuredPosition.clone();
        run(200);

        assertArrayEquals(stopped, message.measuredPosition, 1e-6);
    }

    @Test
    void stopsTheArmWhenEveryAnswerIsTooLate() {
        run(200);
        arm.disturbLink(0.1, Duration.ofMillis(20), 1);
        run(400);
        assertEquals(4, states.size());

        arm.disturbLink(0, Duration.ofSeconds(20), 1);
        run(100);

        assertEquals(SessionState.MONITORING_WAIT, arm.sessionState());
    }

    @Test
    void aSafetyStopHoldsTheArmAndCommandingStartsAgainFromWhereItStands() {
        run(200);
        position[1] += 0.1;
        run(4);
        arm.setSafetyStop(true);
        run(200);
        assertEquals(SessionState.MONITORING_READY, arm.sessionState());
        assertEquals(2, message.safetyState);
        double[] stopped = message.measuredPosition.clone();
        assertEquals(ready[1], stopped[1], 0.01);

        arm.setSafetyStop(false);
        client = () -> {
            System.arraycopy(message.ipoPosition, 0, position, 0, JOINTS);
            answer();
        };
        run(200);

        assertEquals(SessionState.COMMANDING_ACTIVE, arm.sessionState());
        assertArrayEquals(stopped, message.measuredPosition, 1e-6);
    }

    @Test
    void aRepeatedAnswerCountsAsNone() {
        run(200);
        client = () -> arm.acceptCommand(reply, nanos);
        run(45);

        assertEquals(SessionState.MONITORING_WAIT, arm.sessionState());
    }

    @Test
    void anAnswerWithoutItsTorqueCountsAsNone() {
        run(200);
        client = () -> {
            message.commandMode = CommandMode.POSITION;
            answer();
        };
        run(45);

        assertEquals(SessionState.MONITORING_WAIT, arm.sessionState());
    }

    @Test
    void aPauseOfTheSimulatorIsNotTheClientsFault() {
        run(200);
        client = () -> {
            nanos += 1_000_000_000;
            answer();
        };
        run(5);

        assertEquals(SessionState.COMMANDING_ACTIVE, arm.sessionState());
    }

    @Test
    void refusesWhatItCannotSimulate() {
        assertThrows(IllegalArgumentException.class, () -> armIn(CommandMode.WRENCH));
        assertThrows(IllegalArgumentException.class, () -> arm.step(0.005, Vec3.ZERO, Vec3.ZERO));
        assertThrows(
                IllegalArgumentException.class,
                () -> new SimulatedArm(CommandMode.TORQUE, DIALECT, new double[6], 0, Vec3.ZERO));
    }

    private static SimulatedArm armIn(CommandMode mode) {
        return new SimulatedArm(mode, DIALECT, LbrMed14.readyPosture(), 1.5, new Vec3(0, 0, 0.06));
    }

    private void answer() {
        responder.answer(message, position, torque, reply);
        arm.acceptCommand(reply, nanos);
    }

    private void run(int cycles) {
        for (int n = 0; n < cycles; n++) {
            arm.writeMonitoring(monitoring, nanos);
            assertEquals(Decoding.OK, codec.read(monitoring, message));
            if (states.isEmpty() || states.get(states.size() - 1) != message.state) {
                states.add(message.state);
            }
            client.run();
            for (int millis = 0; millis < 5; millis++) {
                arm.step(0.001, force, Vec3.ZERO);
                nanos += 1_000_000;
            }
        }
    }
}
