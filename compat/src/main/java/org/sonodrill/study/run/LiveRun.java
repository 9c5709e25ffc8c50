package org.sonodrill.study.run;

import org.sonodrill.clock.LiveClock;
import org.sonodrill.study.report.Operation;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.evaluation.run.LiveRun}
 */
@Deprecated
public final class LiveRun {
    private LiveRun() {}

    public static Operation run(Trial trial, Site site, Supervision supervision) throws InterruptedException {
        return observe(trial, site, supervision, site).operation();
    }

    public static Evidence observe(Trial trial, Site site, Supervision supervision, Switchboard switchboard)
            throws InterruptedException {
        var current = new org.sonodrill.operation.wiring.Switchboard() {
            @Override
            public void kill(org.sonodrill.operation.wiring.Endpoint service) {
                switchboard.kill(Endpoint.of(service));
            }

            @Override
            public void restart(org.sonodrill.operation.wiring.Endpoint service) {
                switchboard.restart(Endpoint.of(service));
            }
        };
        return Evidence.of(org.sonodrill.evaluation.run.LiveRun.observe(
                trial.current(), site.current(), supervision.current, current));
    }

    public static void playDevices(Trial trial, Addresses addresses, LiveClock clock, Runnable whenListening)
            throws InterruptedException {
        org.sonodrill.evaluation.run.LiveRun.playDevices(trial.current(), addresses.current, clock, whenListening);
    }
}
