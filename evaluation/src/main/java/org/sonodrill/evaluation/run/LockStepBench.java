package org.sonodrill.evaluation.run;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.ManualClock;
import org.sonodrill.fri.Dialect;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.operation.bench.BenchDevices;
import org.sonodrill.operation.bench.Readings;
import org.sonodrill.robot.RobotCore;
import org.sonodrill.simulator.bench.Bench;
import org.sonodrill.simulator.bench.Exposure;
import org.sonodrill.simulator.bench.Ports;
import org.sonodrill.simulator.bench.Tool;
import org.sonodrill.simulator.live.PlusHabits;
import org.sonodrill.tracking.TrackingCore;
import org.sonodrill.v1.Arm;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.Lease;
import org.sonodrill.v1.RobotSetup;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.TrackingSetup;

/** Both gateways' cores on a simulated bench, which may send as PlusServer does. Time passes only while the caller sleeps. */
final class LockStepBench implements BenchDevices {
    private final Bench bench;
    private final @Nullable PlusHabits plus;
    private final ManualClock clock = new ManualClock();
    private final RobotCore robot;
    private final Ports cables = new Cables();
    private TrackingCore tracking;
    private boolean rendersVolumes;

    LockStepBench(Bench bench, Dialect dialect, @Nullable PlusHabits plus) {
        this.bench = bench;
        this.plus = plus;
        robot = new RobotCore(dialect, clock);
        tracking = new TrackingCore(clock, volume -> {}, wrench -> {});
    }

    @Override
    public long nowNanos() {
        return clock.nowNanos();
    }

    @Override
    public void sleepUntil(long instantNanos) {
        while (clock.nowNanos() < instantNanos) {
            clock.advance(Bench.TICK);
            bench.tick(clock.nowNanos(), cables);
            if (plus != null) {
                plus.deliver(clock.nowNanos(), tracking::accept, tracking::accept);
            }
        }
    }

    @Override
    public void track(TrackingSetup setup, Readings readings) {
        rendersVolumes = false;
        tracking = new TrackingCore(clock, readings::onVolume, robot::onWrench);
        tracking.watchMarkers(readings::onMarker);
        tracking.prepare(setup);
    }

    @Override
    public void watchVolumes(Readings readings) {
        rendersVolumes = true;
    }

    @Override
    public String trackingProblem() {
        return tracking.problem();
    }

    @Override
    public void prepare(RobotSetup setup) {
        robot.prepare(setup);
    }

    @Override
    public RobotStatus arms() {
        return robot.status();
    }

    @Override
    public CommandReply command(ArmTarget target) {
        return robot.command(target);
    }

    @Override
    public void release(Lease lease) {
        var unused = robot.release(lease);
    }

    private final class Cables implements Ports {
        private final ByteBuffer reply = ByteBuffer.allocate(Dialect.MAX_DATAGRAM_BYTES);

        @Override
        public void monitoring(Tool arm, ByteBuffer datagram) {
            if (robot.answer(arm == Tool.DRILL ? Arm.ARM_DRILL : Arm.ARM_PROBE, datagram, reply)) {
                bench.command(arm, reply, clock.nowNanos());
            }
        }

        @Override
        public void reading(IgtlMessage message) {
            if (plus == null) {
                tracking.accept(message);
            } else {
                plus.accept(message);
            }
        }

        @Override
        public void exposure(Exposure exposure) {
            if (rendersVolumes) {
                reading(exposure.render());
            }
        }
    }
}
