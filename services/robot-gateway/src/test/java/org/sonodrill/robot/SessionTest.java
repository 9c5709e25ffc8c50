package org.sonodrill.robot;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.kinematics.LbrMed14.JOINTS;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.sonodrill.clock.ManualClock;
import org.sonodrill.fri.Command;
import org.sonodrill.fri.CommandCodec;
import org.sonodrill.fri.CommandMode;
import org.sonodrill.fri.Decoding;
import org.sonodrill.fri.Dialect;
import org.sonodrill.fri.Monitoring;
import org.sonodrill.fri.MonitoringCodec;
import org.sonodrill.fri.SessionState;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.kinematics.LbrMed14;
import org.sonodrill.v1.Arm;

/** The core against a scripted controller, which does what the simulated one never would. */
class SessionTest {
    private final double[] ready = LbrMed14.readyPosture();
    private final ManualClock clock = new ManualClock();
    private RobotCore core = new RobotCore(Dialect.V2_5, clock);
    private final Monitoring script = new Monitoring();
    private final Command command = new Command();
    private final ByteBuffer monitoring = ByteBuffer.allocate(Dialect.MAX_DATAGRAM_BYTES);
    private final ByteBuffer reply = ByteBuffer.allocate(Dialect.MAX_DATAGRAM_BYTES);
    private MonitoringCodec codec = new MonitoringCodec(Dialect.V2_5);

    @BeforeEach
    void prepare() {
        core.prepare(Rig.setup());
        script.commandMode = CommandMode.TORQUE;
        script.sendPeriodMillis = 5;
        script.drivesActive = true;
        System.arraycopy(ready, 0, script.ipoPosition, 0, JOINTS);
        Arrays.setAll(script.measuredPosition, i -> ready[i] + 0.01);
    }

    @Test
    void startsFromTheInterpolatorsPositionAndNotTheMeasuredOne() {
        activate();

        assertArrayEquals(ready, command.position);
        assertArrayEquals(new double[JOINTS], command.torque);
    }

    @Test
    void aGatewayThatJoinsARunningSessionHoldsTheArmWhereItIs() {
        script.state = SessionState.COMMANDING_ACTIVE;
        cycles(3);

        assertArrayEquals(script.measuredPosition, command.position);
        assertArrayEquals(new double[JOINTS], command.torque);
    }

    @Test
    void aMotionTakesItsTimeAcrossTheCountersWrapAndWithAMultiplier() {
        script.sequence = -16;
        script.receiveMultiplier = 2;
        activate();
        feedOneMillimetre();

        cycles(10);
        assertEquals(0.5, fedMillimetres(), 0.005);
        cycles(10);
        assertEquals(1, fedMillimetres(), 0.005);
    }

    @Test
    void aRepeatedOrOvertakenDatagramIsNotAnswered() {
        activate();
        script.sequence--;
        assertFalse(cycle());
        script.sequence -= 2;
        script.state = SessionState.COMMANDING_WAIT;
        assertFalse(cycle());

        assertTrue(core.status().getDrillArm().getCommandable());
    }

    @Test
    void aControllerThatRestartsItsCounterIsAnsweredAfterTheSilence() {
        script.sequence = 5000;
        activate();
        clock.advance(Duration.ofMillis(501));
        assertReason("silent");
        assertEquals(0, core.status().getDrillArm().getJointsRadCount());

        script.sequence = 0;
        script.state = SessionState.MONITORING_WAIT;

        assertTrue(cycle());
    }

    @Test
    void aSafetyStopEndsTheMotionForGoodButNotTheAnswers() {
        activate();
        feedOneMillimetre();
        cycles(5);
        script.safetyState = 2;
        assertTrue(cycle());
        assertReason("safety stop of level 1");
        assertArrayEquals(new double[JOINTS], command.torque);

        script.safetyState = 0;
        cycles(30);

        assertEquals(0.25, fedMillimetres(), 0.005);
    }

    @Test
    void namesWhatKeepsAnArmFromBeingCommanded() {
        codec = new MonitoringCodec(Dialect.V2_7);
        assertFalse(cycle());
        assertReason("set the dialect to 2.7");

        codec = new MonitoringCodec(Dialect.V2_5);
        script.drivesActive = false;
        activate();
        assertReason("drives are off");

        script.commandMode = CommandMode.WRENCH;
        activate();
        assertReason("command mode WRENCH");
        assertFalse(command.hasPosition);

        script.state = SessionState.IDLE;
        assertFalse(cycle());
        assertReason("closed");
    }

    @Test
    void mirrorsFromTheFirstDatagramEvenBeforePrepare() {
        core = new RobotCore(Dialect.V2_5, clock);
        script.state = SessionState.COMMANDING_WAIT;

        assertTrue(cycle());

        assertArrayEquals(ready, command.position);
        assertTrue(command.hasTorque);
    }

    @Test
    void aRecoveredLinkStartsFromTheNewInterpolatorPositionAndWaitsForResume() {
        activate();
        feedOneMillimetre();
        cycles(5);
        script.state = SessionState.MONITORING_WAIT;
        cycles(5);
        Arrays.setAll(script.ipoPosition, i -> ready[i] + 0.02);

        activate();
        cycles(30);

        assertArrayEquals(script.ipoPosition, command.position);
        assertReason("a hold is latched");
    }

    @Test
    void aLatchedHoldGoesOnAnsweringAndSaysWhy() {
        activate();
        feedOneMillimetre();
        script.externalTorque[1] = 60;
        cycle();
        script.externalTorque[1] = 0;

        for (int n = 0; n < 50; n++) {
            assertTrue(cycle() && command.hasPosition && command.hasTorque);
        }
        assertReason("the force on the drill arm exceeded");
    }

    @Test
    void thePositionStaysNearAnArmThatIsPushedFarAwayButTheSetpointIsKept() {
        activate();
        script.measuredPosition[3] += Math.toRadians(20);
        cycles(3);
        assertEquals(script.measuredPosition[3], command.position[3], Math.toRadians(5.001));

        script.measuredPosition[3] -= Math.toRadians(20);
        cycles(1);

        assertArrayEquals(ready, command.position);
    }

    @ParameterizedTest
    @CsvSource({"MONITORING_WAIT, cable", "MONITORING_READY, overlay", "COMMANDING_WAIT, mirrored"})
    void aWaitThatLastsTooLongIsReportedWithItsLikelyCause(SessionState wait, String hint) {
        script.state = wait;
        idle(Duration.ofSeconds(9));
        assertFalse(core.status().getDrillArm().getReason().contains(hint));
        idle(Duration.ofSeconds(2));
        assertReason(hint);

        script.state = SessionState.IDLE;
        cycle();

        assertReason("closed the FRI session, from " + wait);
    }

    @Test
    void anIdleSessionIsEndedButNeverOneThatHoldsAnOperation() {
        activate();
        idle(Duration.ofMinutes(29));
        core.prepare(Rig.setup());
        idle(Duration.ofMinutes(29));
        feedOneMillimetre();
        idle(Duration.ofMinutes(31));
        assertTrue(command.hasPosition);

        assertEquals("", core.release(Rig.LEASE).getRefusal());
        idle(Duration.ofMinutes(31));
        assertFalse(command.hasPosition || command.hasTorque);
        assertReason("idle for 30 min");

        activate();
        assertTrue(command.hasPosition);
    }

    private void idle(Duration time) {
        for (long n = time.toMillis() / 400; n > 0; n--) {
            clock.advance(Duration.ofMillis(395));
            cycle();
        }
    }

    @Test
    @Timeout(60)
    void answersWhileAnotherThreadHoldsTheCore() {
        script.state = SessionState.MONITORING_WAIT;
        RobotCore held = core;
        synchronized (held) {
            assertTrue(CompletableFuture.supplyAsync(this::cycle).join());
        }
    }

    @Test
    void aReaderNeverSeesHalfAStateOrAnOlderOne() {
        var exchange = new StateExchange();
        var writer = CompletableFuture.runAsync(() -> {
            var state = new ArmState();
            while (state.epoch < 300_000) {
                Arrays.fill(state.setpoint, (double) ++state.epoch);
                exchange.publish(state);
            }
        });
        long last = 0;
        while (!writer.isDone()) {
            ArmState seen = exchange.newest();
            assertEquals((double) seen.epoch, seen.setpoint[JOINTS - 1]);
            assertTrue(seen.epoch >= last);
            last = seen.epoch;
        }
        assertEquals(300_000, exchange.newest().epoch);
    }

    @ParameterizedTest
    @EnumSource(Dialect.class)
    void answeringAllocatesNothing(Dialect dialect) {
        var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        var warmUp = new JitWarmUp(dialect);
        warmUp.run(100);
        // The JVM itself allocates on this thread now and then, when it compiles. Each round steers, then yields.
        long fewestBytes = Long.MAX_VALUE;
        for (int round = 0; round < 5; round++) {
            long bytes = 0;
            for (int n = 0; n < 100; n++) {
                warmUp.prompt();
                long before = threads.getCurrentThreadAllocatedBytes();
                boolean answered = warmUp.answer();
                bytes += threads.getCurrentThreadAllocatedBytes() - before;
                assertTrue(answered);
            }
            fewestBytes = Math.min(fewestBytes, bytes);
        }
        assertTrue(threads.getCurrentThreadAllocatedBytes() > 0, "this JVM does not count allocations");
        assertEquals(0, fewestBytes);
    }

    private void activate() {
        script.state = SessionState.COMMANDING_WAIT;
        cycles(2);
        script.state = SessionState.COMMANDING_ACTIVE;
        cycles(2);
    }

    private void feedOneMillimetre() {
        var goal = LbrMed14.baseFromFlange(ready)
                .times(Rig.FLANGE_FROM_DRILL)
                .times(new Pose<>(Rotation.IDENTITY, Vec3.ofMillimetres(1, 0, 0)));
        var target = Rig.target(new Pose<>(goal.rotation(), goal.origin()), 1, clock.nowNanos());
        assertEquals("", core.command(target.build()).getRefusal());
    }

    private double fedMillimetres() {
        Vec3 start = LbrMed14.baseFromFlange(ready).origin();
        return 1000 * LbrMed14.baseFromFlange(command.position).origin().distanceTo(start);
    }

    private void cycles(int count) {
        for (int n = 0; n < count; n++) {
            cycle();
        }
    }

    private boolean cycle() {
        clock.advance(Duration.ofMillis(5));
        script.sequence++;
        codec.write(script, monitoring);
        boolean answered = core.answer(Arm.ARM_DRILL, monitoring, reply);
        if (answered) {
            assertEquals(Decoding.OK, new CommandCodec(Dialect.V2_5).read(reply, command));
        }
        return answered;
    }

    private void assertReason(String words) {
        String reason = core.status().getDrillArm().getReason();
        assertTrue(reason.contains(words), reason);
        assertFalse(core.status().getDrillArm().getCommandable());
    }
}
