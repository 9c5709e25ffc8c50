package org.sonodrill.evaluation.run;

import static org.sonodrill.operation.wiring.Endpoint.DRILL_ARM;
import static org.sonodrill.operation.wiring.Endpoint.PROBE_ARM;
import static org.sonodrill.operation.wiring.Endpoint.SCANNER;
import static org.sonodrill.operation.wiring.Endpoint.TRACKER;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.operation.run.OperationLog;
import org.sonodrill.operation.run.Operator;
import org.sonodrill.operation.run.Supervision;
import org.sonodrill.operation.setup.Setups;
import org.sonodrill.operation.wiring.Addresses;
import org.sonodrill.operation.wiring.Site;
import org.sonodrill.operation.wiring.Switchboard;
import org.sonodrill.simulator.bench.Bench;
import org.sonodrill.simulator.live.Devices;
import org.sonodrill.simulator.live.Pacer;
import org.sonodrill.simulator.live.PlusHabits;
import org.sonodrill.study.report.Operation;

/** Runs an operation in real time, over sockets. This process plays the devices, and so can grade the result. */
@API(status = API.Status.INTERNAL)
public final class LiveRun {
    private LiveRun() {}

    /** Returns the operation, its way out included. */
    public static Operation run(Trial trial, SimulatedSite services, Supervision supervision)
            throws InterruptedException {
        return observe(trial, services, supervision, services.site()).operation();
    }

    /** As {@link #run}. The switchboard kills the services whose death is among the trial's faults. */
    public static Evidence observe(
            Trial trial, SimulatedSite services, Supervision supervision, Switchboard switchboard)
            throws InterruptedException {
        Site site = services.site();
        Addresses addresses = site.addresses();
        OperationLog log = trial.newLog(status -> {});
        var truth = new TruthLog();
        Bench bench = truth.observe(trial);
        services.injector().follow(bench.faults());
        var killer = new ServiceKiller(bench.faults(), switchboard);
        // The services take as long to start as their set-ups to make, and neither needs the other.
        var setups = CompletableFuture.supplyAsync(() -> SimulatedRig.setups(trial, bench));
        try (Devices devices = listen(bench, addresses, site.clock(), null);
                var operator = new Operator(site, supervision)) {
            operator.prepare(trial.plan(), await(setups));
            Optional<PaceNotice> pace = pace(devices, bench, site.clock(), supervision);
            devices.start(addresses.resolved(DRILL_ARM), addresses.resolved(PROBE_ARM));
            Runnable check = () -> {
                devices.check();
                SweepCues.pass(log.latest(), bench);
                pace.ifPresent(PaceNotice::check);
                killer.check(site.clock().nowNanos());
            };
            operator.conduct(log::note, check);
            operator.linger(check);
            services.injector().playOut(check);
            operator.sample().ifPresent(log::keep);
            pace.ifPresent(notice -> notice.conclude(log));
            return truth.beside(log, true, trial, bench.faults());
        }
    }

    /** Plays a trial's devices, with nobody told the truth, until the thread is interrupted. */
    public static void playDevices(Trial trial, Addresses addresses, LiveClock clock, Runnable whenListening)
            throws InterruptedException {
        new ServedSimulator(trial, addresses, clock, null, null).play(whenListening);
    }

    private static Optional<PaceNotice> pace(Devices devices, Bench bench, LiveClock clock, Supervision supervision) {
        return clock.pace().map(pace -> {
            var pacer =
                    new Pacer(pace, bench, () -> supervision.latest().getStamp().getAcquiredNs());
            devices.paceWith(pacer);
            return new PaceNotice(pacer, supervision::say);
        });
    }

    private static Setups await(CompletableFuture<Setups> setups) {
        try {
            return setups.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    static Devices listen(Bench bench, Addresses addresses, LiveClock clock, @Nullable PlusHabits plus) {
        var devices = new Devices(bench, addresses.listening(SCANNER), addresses.listening(TRACKER), clock, plus);
        addresses.bound(SCANNER, devices.scannerAddress());
        addresses.bound(TRACKER, devices.trackerAddress());
        return devices;
    }
}
