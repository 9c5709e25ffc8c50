package org.sonodrill.estimator.corridor;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.estimator.corridor.Channel.LENGTH_METRES;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.sonodrill.clock.Clock;
import org.sonodrill.control.ControlPlan;
import org.sonodrill.control.ControlTask;
import org.sonodrill.control.ControllerCatalog;
import org.sonodrill.control.ControllerProvider;
import org.sonodrill.control.Decision;
import org.sonodrill.control.Decision.Phase;
import org.sonodrill.control.DrillController;
import org.sonodrill.control.DrillController.Order;
import org.sonodrill.control.Observation;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.v1.Certificate;
import org.sonodrill.v1.ControlStep;

class ShieldTest {
    private static final ControlTask TASK =
            ControlTask.of(Channel.withClearance(2).build());
    private static final CertifiedPlan PLAN = new CertifiedPlan(TASK, null);

    @Test
    void aControllerThatAimsThroughTheWallAndPastTheTipDrillsACertifiedHole() {
        var drill = new Drill(shielded(seen -> moveTo(seen, 20, 6, Phase.IN_BONE)));

        drill.runToEnd();

        assertTrue(drill.isAtGoal());
        assertEquals(-PLAN.tube.aheadBrieflyMetres(), drill.deepest().tip().x(), 1e-5);
        assertTrue(drill.deepest().tip().y() > 0.0002, "it has had its way as far as there is room");
        for (DrillState sent : drill.inBone()) {
            assertTrue(PLAN.walls.tightest(sent).spareMetres(sent) >= 0);
        }
        assertEquals("A", drill.certificate().getGrade());
        assertTrue(drill.certificate().getSpareM()
                < PLAN.certificate().orElseThrow().getSpareM() / 2);
        assertEquals(
                drill.certificate().getShield().getSteps(),
                drill.certificate().getShield().getInterventions());
        for (int n = 1; n < drill.inBone().size(); n++) {
            assertTrue(drill.inBone().get(n).tip().x()
                            - drill.inBone().get(n - 1).tip().x()
                    < 0.00041);
        }
    }

    @Test
    void aCarefulControllerChoosesTheLineTheFeedAndTheEnd() {
        var drill = new Drill(shielded(new Function<>() {
            private double millimetres = -60;

            @Override
            public Decision apply(Observation seen) {
                // It waits before the bone for as long as the breathing must be watched.
                millimetres =
                        Math.min(-10, millimetres + (millimetres < -58.01 || seen.acquiredNanos() > 6e9 ? 0.1 : 0));
                return moveTo(seen, millimetres, 0.3, millimetres == -10 ? Phase.AT_GOAL : Phase.APPROACH);
            }
        }));

        drill.runToEnd();

        assertTrue(drill.isAtGoal());
        assertEquals(-0.010, drill.deepest().tip().x(), 1.1e-4);
        assertEquals(0.0003, drill.deepest().tip().y(), 1e-6);
        assertEquals(350, drill.inBone().size(), 5);
        assertTrue(drill.certificate().getShield().getInterventions() <= 2);
    }

    @Test
    void theLineCannotBeChangedOnceTheDrillIsUnderWay() {
        var drill = new Drill(
                shielded(seen -> moveTo(seen, 0, seen.state().tip().x() < -0.050 ? 0.3 : -0.3, Phase.APPROACH)));

        drill.runToEnd();

        assertTrue(drill.inBone().size() > 100);
        drill.inBone().forEach(sent -> assertEquals(0.0003, sent.tip().y(), 1e-6));
    }

    static Stream<Function<Observation, Decision>> nonsense() {
        return Stream.of(
                seen -> null,
                seen -> {
                    throw new IllegalStateException("a bug");
                },
                seen -> moveTo(seen, Double.NaN, 0, Phase.IN_BONE),
                seen -> moveTo(seen, 1e12, 0, Phase.AT_GOAL),
                seen -> new Decision.Move(seen.tipInTracker(), Vec3.ZERO, Phase.IN_BONE, null),
                seen -> new Decision.Move(
                        seen.tipInTracker(), seen.directionInTracker().times(-1), Phase.IN_BONE, null),
                seen -> Decision.Move.to(
                        LineSearch.PLAN,
                        seen.trackerFromScrew(),
                        Phase.IN_BONE,
                        ControlStep.newBuilder().setFallback(true).build()));
    }

    @ParameterizedTest
    @MethodSource("nonsense")
    void nonsenseHoldsTheDrillWhichCanThenBeTakenOut(Function<Observation, Decision> answer) {
        var drill = new Drill(
                shielded(seen -> seen.acquiredNanos() < 9e9 ? moveTo(seen, 0, 0, Phase.IN_BONE) : answer.apply(seen)));
        drill.runUntil(8.85);
        double heldMetres = drill.deepest().tip().x();

        drill.runToEnd();

        assertTrue(heldMetres > -LENGTH_METRES);
        assertEquals(heldMetres, drill.deepest().tip().x(), 1e-9);
        assertTrue(
                assertInstanceOf(Decision.Stop.class, drill.decision).reason().contains("no usable answer"));
        assertEquals(15, drill.seconds(), 0.25);
        assertEquals("A", drill.certificate().getGrade());
        for (int n = 0; n < 30; n++) {
            drill.step(Order.RETRACT);
        }
        assertTrue(drill.sent.get(drill.sent.size() - 1).tip().x() < -LENGTH_METRES);
    }

    @Test
    void aControllerThatHangsIsNotWaitedForAndGoesOnOnceItAnswers() {
        var released = new CountDownLatch(1);
        var solverNanos = new AtomicLong();
        var tick = new AtomicLong();
        var drill = new Drill(
                shielded(seen -> {
                    if (seen.acquiredNanos() == 9_000_000_000L) {
                        await(released);
                    }
                    return moveTo(seen, 0, 0, Phase.IN_BONE);
                }),
                () -> solverNanos.addAndGet(tick.get()));
        drill.runUntil(8.85);
        double heldMetres = drill.deepest().tip().x();

        tick.set(60_000_000);
        drill.runUntil(9.25);

        assertEquals(heldMetres, drill.deepest().tip().x(), 1e-9);
        assertEquals(4, drill.certificate().getShield().getFaults());
        tick.set(0);
        released.countDown();
        drill.runToEnd();
        assertTrue(drill.isAtGoal());
    }

    @Test
    void aDawdlerIsStoppedWhileThereIsTimeToTakeTheDrillOut() {
        var drill = new Drill(shielded(seen -> moveTo(seen, -5, 0, Phase.IN_BONE)));

        drill.runToEnd();

        assertInstanceOf(Decision.Stop.class, drill.decision);
        double wayOutSeconds = (LENGTH_METRES - 0.005) / 0.010;
        assertTrue(drill.seconds() > 100 && drill.seconds() + wayOutSeconds < 118, drill.seconds() + " s");
    }

    @Test
    void deeperBreathingEndsAnOperationWhoseLineHasLeftNoRoomForIt() {
        DoubleFunction<Vec3> deeper = seconds -> Vec3.X.times(0.0022 * Math.sin(seconds * Math.PI / 2));
        var centred = new Drill(shielded(seen -> moveTo(seen, 0, 0, Phase.IN_BONE)));
        var offCentre = new Drill(shielded(seen -> moveTo(seen, 0, 6, Phase.IN_BONE)));
        centred.motion = deeper;
        offCentre.motion = deeper;

        centred.runToEnd();
        offCentre.runToEnd();

        assertTrue(centred.isAtGoal());
        assertEquals("A", centred.certificate().getGrade());
        assertTrue(assertInstanceOf(Decision.Stop.class, offCentre.decision)
                .reason()
                .contains("chosen line"));
        assertTrue(offCentre.inBone().isEmpty());
    }

    @Test
    void anyControllerIsShieldedByItsNameAndRefusedWhereCorridorIs() {
        ControllerProvider position = ControllerCatalog.named("shielded-position");
        ControlTask narrow = ControlTask.of(Channel.withClearance(-2).build());

        assertTrue(position.certifies());
        assertEquals("shielded-position", position.name());
        assertTrue(position.plan(narrow).refusal().isPresent());
        assertFalse(ControllerCatalog.named("position").plan(narrow).refusal().isPresent());
        assertFalse(ControllerCatalog.find("shielded-nobody").isPresent());
    }

    private static Decision moveTo(Observation seen, double xMillimetres, double yMillimetres, Phase phase) {
        var target = new DrillState(Vec3.ofMillimetres(xMillimetres, yMillimetres, 0), 0, 0);
        return Decision.Move.to(target, seen.trackerFromScrew(), phase, null);
    }

    private static ControlPlan shielded(Function<Observation, Decision> policy) {
        return Shield.around(new ControllerProvider() {
                    @Override
                    public String name() {
                        return "policy";
                    }

                    @Override
                    public ControlPlan plan(ControlTask task) {
                        return (first, clock) -> (seen, order) -> policy.apply(seen);
                    }
                })
                .plan(TASK);
    }

    private static void await(CountDownLatch latch) {
        try {
            latch.await();
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    /** An exact arm and exact frames. */
    private static final class Drill {
        private static final long LATENCY_NANOS = 85_000_000;

        final List<DrillState> sent = new ArrayList<>();
        DoubleFunction<Vec3> motion = seconds -> Vec3.ZERO;
        Decision decision;
        private final DrillController controller;
        private final Commands arm;
        private long nanos;

        Drill(ControlPlan plan) {
            this(plan, () -> 0);
        }

        Drill(ControlPlan plan, Clock solverClock) {
            var start = new DrillState(Vec3.ofMillimetres(-60, 1, -1), 0.01, -0.01);
            arm = new Commands(new Commands.Point(start, Axis.of(bone(), start)), 0.1);
            controller = plan.start(seen(), solverClock);
        }

        void step(Order order) {
            nanos += 100_000_000;
            decision = controller.step(seen(), order);
            if (decision instanceof Decision.Move move) {
                var target = new Axis(move.tipInTracker(), move.directionInTracker());
                arm.add(nanos + LATENCY_NANOS, new Commands.Point(LineSearch.PLAN, target));
                sent.add(target.in(bone()));
            }
        }

        void runUntil(double seconds) {
            while (seconds() < seconds) {
                step(Order.FEED);
            }
        }

        void runToEnd() {
            do {
                step(Order.FEED);
                assertTrue(seconds() < 120, "the time limit has passed");
            } while (decision instanceof Decision.Move && !isAtGoal());
        }

        boolean isAtGoal() {
            return decision instanceof Decision.Move move && move.phase() == Phase.AT_GOAL;
        }

        double seconds() {
            return (double) nanos / 1e9;
        }

        DrillState deepest() {
            return sent.stream()
                    .reduce((a, b) -> b.tip().x() > a.tip().x() ? b : a)
                    .orElseThrow();
        }

        List<DrillState> inBone() {
            return sent.stream()
                    .filter(state -> state.tip().x() > -LENGTH_METRES)
                    .toList();
        }

        Certificate certificate() {
            return controller.certificate().orElseThrow();
        }

        private Pose<Frame.Tracker, Frame.Screw> bone() {
            Rotation turn = Rotation.exp(new Vec3(1, -2, 0.5));
            return new Pose<>(turn, new Vec3(0.3, 0.1, -1.5).plus(turn.apply(motion.apply(seconds()))));
        }

        private Observation seen() {
            Axis drill = arm.at(nanos).commanded();
            long now = nanos + LATENCY_NANOS;
            return new Observation(
                    nanos,
                    () -> now,
                    bone(),
                    drill.tip(),
                    drill.direction(),
                    drill.in(bone()),
                    0,
                    false,
                    List.of(),
                    1,
                    null);
        }
    }
}
