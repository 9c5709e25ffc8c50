package org.sonodrill.operation.bench;

import org.sonodrill.clock.Clock;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.Lease;
import org.sonodrill.v1.RobotSetup;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.TrackingSetup;

/** The two gateways, as a calibration uses them. An arm is reached through robot-gateway alone, and so within its limits. */
public interface BenchDevices extends Clock {
    void sleepUntil(long instantNanos) throws InterruptedException;

    /** Prepares tracking-gateway, and from then on hands the markers' poses to the readings. */
    void track(TrackingSetup setup, Readings readings);

    /** Hands on the volumes too. */
    void watchVolumes(Readings readings);

    /** Says why tracking-gateway passes no volumes, or is empty. */
    String trackingProblem();

    void prepare(RobotSetup setup);

    RobotStatus arms();

    CommandReply command(ArmTarget target);

    void release(Lease lease);

    default void sleep(double seconds) throws InterruptedException {
        sleepUntil(nowNanos() + Math.round(1e9 * seconds));
    }
}
