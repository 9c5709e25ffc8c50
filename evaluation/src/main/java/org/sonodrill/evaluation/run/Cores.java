package org.sonodrill.evaluation.run;

import static org.sonodrill.operation.wiring.Endpoint.ESTIMATOR_MPC;
import static org.sonodrill.operation.wiring.Endpoint.REGISTRATION;
import static org.sonodrill.operation.wiring.Endpoint.ROBOT_GATEWAY;
import static org.sonodrill.operation.wiring.Endpoint.SEGMENTATION;
import static org.sonodrill.operation.wiring.Endpoint.TRACKING_GATEWAY;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Function;
import org.sonodrill.clock.Clock;
import org.sonodrill.estimator.Outages;
import org.sonodrill.estimator.ProcedureCore;
import org.sonodrill.estimator.Robot;
import org.sonodrill.fri.Dialect;
import org.sonodrill.messages.Stamps;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.operation.setup.Setups;
import org.sonodrill.operation.wiring.Endpoint;
import org.sonodrill.operation.wiring.Switchboard;
import org.sonodrill.robot.RobotCore;
import org.sonodrill.simulator.bench.Bench;
import org.sonodrill.simulator.bench.Exposure;
import org.sonodrill.simulator.bench.Ports;
import org.sonodrill.simulator.bench.Tool;
import org.sonodrill.simulator.fault.FaultKind;
import org.sonodrill.study.report.Sample;
import org.sonodrill.tracking.TrackingCore;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.FrameStamp;
import org.sonodrill.v1.Lease;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.Outage.Peer;
import org.sonodrill.v1.ProcedureInput;
import org.sonodrill.v1.RobotHoldRequest;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.TrackingStatus;
import org.sonodrill.v1.Wrench;

/**
 * The five services' cores, wired to a bench on one thread. Each stage is made to take about as long as it does live,
 * so that the controller meets the same delay.
 */
final class Cores implements Ports, Switchboard {
    private static final Duration SEGMENTATION_DELAY = Duration.ofMillis(25);
    private static final Duration REGISTRATION_DELAY = Duration.ofMillis(8);
    private static final Duration ESTIMATOR_DELAY = Duration.ofMillis(2);

    /** The shortest time from one volume's arrival to the next's. */
    private static final Duration TRANSFER = Duration.ofMillis(20);

    /** Each delay varies by up to this share. */
    private static final double JITTER = 0.25;

    private final Clock clock;
    private final EventQueue events;
    private final Bench bench;
    private final PerceptionCache.Run perception;
    private final Dialect dialect;
    private final Duration scannerDelay;
    private final SplittableRandom jitter;
    private final Consumer<Sample> frames;
    private final RunTap tap;
    private final ProcedureCore procedure;
    private final ByteBuffer reply = ByteBuffer.allocate(Dialect.MAX_DATAGRAM_BYTES);
    private final Set<Endpoint> dead = EnumSet.noneOf(Endpoint.class);
    private final Set<Endpoint> everKilled = EnumSet.noneOf(Endpoint.class);
    private TrackingCore tracking;
    private RobotCore robot;
    private long lastArrivalNanos;

    /** The consumer is handed each frame when it would reach estimator-mpc. */
    Cores(
            Trial trial,
            Setups setups,
            Bench bench,
            PerceptionCache perception,
            Clock clock,
            EventQueue events,
            Consumer<Sample> frames,
            RunTap tap) {
        this.clock = clock;
        this.events = events;
        this.bench = bench;
        this.perception = perception.newRun();
        this.frames = frames;
        this.tap = tap;
        tap.prepared(setups, clock.nowNanos());
        dialect = trial.settings().dialect();
        jitter = new SplittableRandom(~trial.seed());
        scannerDelay = trial.settings()
                .timing()
                .latency()
                .minus(SEGMENTATION_DELAY)
                .minus(REGISTRATION_DELAY)
                .minus(ESTIMATOR_DELAY);
        robot = new RobotCore(dialect, clock);
        robot.prepare(setups.robot());
        tracking = new TrackingCore(clock, this::segment, this::onWrench);
        tracking.prepare(setups.tracking());
        procedure = new ProcedureCore(
                new Gateway(),
                clock,
                new StarvedSolver(clock, () -> has(FaultKind.SOLVER_FAILURE)),
                event -> tap.decided(event, clock.nowNanos()));
        procedure.apply(
                ProcedureInput.newBuilder().setPrepare(setups.procedure()).build());
    }

    /** Returns the procedure, which does not survive the death of its service. */
    Optional<ProcedureCore> procedure() {
        return everKilled.contains(ESTIMATOR_MPC) ? Optional.empty() : Optional.of(procedure);
    }

    /** Asks robot-gateway for its status, as estimator-mpc's shell does. */
    ProcedureInput.Builder pollArms() {
        return dead.contains(ROBOT_GATEWAY)
                ? ProcedureInput.newBuilder().setOutage(Outages.of(Peer.PEER_ROBOT_GATEWAY))
                : ProcedureInput.newBuilder().setArms(robot.status());
    }

    ProcedureInput.Builder pollDevices() {
        return dead.contains(TRACKING_GATEWAY)
                ? ProcedureInput.newBuilder().setOutage(Outages.of(Peer.PEER_TRACKING_GATEWAY))
                : ProcedureInput.newBuilder()
                        .setTracking(TrackingStatus.newBuilder()
                                .addAllFaults(tracking.faults().getFaultsList()));
    }

    /** Has registration search for the bone afresh. */
    void search() {
        perception.search();
    }

    @Override
    public void kill(Endpoint service) {
        dead.add(service);
        everKilled.add(service);
    }

    @Override
    public void restart(Endpoint service) {
        dead.remove(service);
        if (service == TRACKING_GATEWAY) {
            tracking = new TrackingCore(clock, this::segment, this::onWrench);
        } else if (service == ROBOT_GATEWAY) {
            robot = new RobotCore(dialect, clock);
        }
    }

    @Override
    public void monitoring(Tool arm, ByteBuffer datagram) {
        if (!dead.contains(ROBOT_GATEWAY)
                && robot.answer(arm == Tool.DRILL ? Arm.ARM_DRILL : Arm.ARM_PROBE, datagram, reply)) {
            bench.command(arm, reply, clock.nowNanos());
        }
    }

    @Override
    public void reading(IgtlMessage message) {
        if (!dead.contains(TRACKING_GATEWAY)) {
            tracking.accept(message);
        }
    }

    @Override
    public void exposure(Exposure exposure) {
        // Volumes share one connection, so however their delays vary, none overtakes another.
        lastArrivalNanos = Math.max(clock.nowNanos() + jittered(scannerDelay), lastArrivalNanos + TRANSFER.toNanos());
        events.after(lastArrivalNanos - clock.nowNanos(), () -> {
            // Once tracking-gateway has lost its set-up, nobody looks at an image.
            if (!everKilled.contains(TRACKING_GATEWAY)) {
                tracking.accept(perception.render(exposure, clock.nowNanos()));
            }
        });
    }

    private void onWrench(Wrench wrench) {
        robot.onWrench(wrench);
        tap.sensed(wrench);
    }

    private void segment(TrackedVolume volume) {
        FrameStamp received = leaving("tracking-gateway", volume.getStamp());
        Duration wait = has(FaultKind.TRITON_SLOW) ? ServiceFaultInjector.SLOW_TRITON : Duration.ZERO;
        later(SEGMENTATION_DELAY.plus(wait), () -> {
            if (!dead.contains(SEGMENTATION) && !has(FaultKind.TRITON_DEAD) && isFresh(received)) {
                BoneSurface surface = perception.segment(volume).toBuilder()
                        .setStamp(leaving("segmentation", received))
                        .build();
                tap.segmented(
                        () -> perception.lastEvent(volume, surface), () -> perception.whole(volume), clock.nowNanos());
                later(REGISTRATION_DELAY, () -> register(volume, surface));
            }
        });
    }

    private void register(TrackedVolume volume, BoneSurface surface) {
        // Of the stages, only segmentation needs no set-up, and so goes on after a restart.
        if (!everKilled.contains(REGISTRATION)) {
            Measurement measurement = perception.measure(surface).toBuilder()
                    .setStamp(leaving("registration", surface.getStamp()))
                    .build();
            tap.registered(surface, measurement, clock.nowNanos());
            later(ESTIMATOR_DELAY, () -> frames.accept(new Sample(volume, surface, measurement)));
        }
    }

    private boolean has(FaultKind kind) {
        return bench.faults().isPresent(kind, clock.nowNanos());
    }

    private boolean isFresh(FrameStamp stamp) {
        return Stamps.freshness(stamp, clock.nowNanos()) == Stamps.Freshness.FRESH;
    }

    private FrameStamp leaving(String stage, FrameStamp stamp) {
        return Stamps.leaving(stage, stamp, clock.nowNanos());
    }

    private void later(Duration delay, Runnable action) {
        events.after(jittered(delay), action);
    }

    private long jittered(Duration delay) {
        return Math.round((double) delay.toNanos() * jitter.nextDouble(1 - JITTER, 1 + JITTER));
    }

    private final class Gateway implements Robot {
        @Override
        public Optional<CommandReply> command(ArmTarget target) {
            return call(core -> core.command(target));
        }

        @Override
        public Optional<RobotStatus> hold(RobotHoldRequest request) {
            return call(core -> core.hold(request));
        }

        @Override
        public Optional<CommandReply> resume(Lease lease) {
            return call(core -> core.resume(lease));
        }

        @Override
        public Optional<CommandReply> release(Lease lease) {
            return call(core -> core.release(lease));
        }

        private <R> Optional<R> call(Function<RobotCore, R> request) {
            return dead.contains(ROBOT_GATEWAY) ? Optional.empty() : Optional.of(request.apply(robot));
        }
    }
}
