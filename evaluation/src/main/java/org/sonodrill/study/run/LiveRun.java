package org.sonodrill.study.run;

import static org.sonodrill.study.run.Endpoint.DRILL_ARM;
import static org.sonodrill.study.run.Endpoint.PROBE_ARM;
import static org.sonodrill.study.run.Endpoint.SCANNER;
import static org.sonodrill.study.run.Endpoint.TRACKER;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.simulator.bench.Bench;
import org.sonodrill.simulator.live.Devices;
import org.sonodrill.study.report.Operation;

/** Runs an operation in real time, over sockets. This process plays the devices, and so can grade the result. */
public final class LiveRun {
    private LiveRun() {}

    /** Returns the operation as it stood at its end; a retraction afterwards is no part of it. */
    public static Operation run(Trial trial, Site site, Supervision supervision) throws InterruptedException {
        return observe(trial, site, supervision, site).operation();
    }

    /** As {@link #run}. The switchboard kills the services whose death is among the trial's faults. */
    public static Evidence observe(Trial trial, Site site, Supervision supervision, Switchboard switchboard)
            throws InterruptedException {
        Addresses addresses = site.addresses();
        var journal = new Journal(trial, status -> {});
        Bench bench = trial.bench(journal);
        site.mishaps().follow(bench.faults());
        var deaths = new Deaths(bench.faults(), switchboard);
        // The services take as long to start as their set-ups to make, and neither needs the other.
        var setups =
                CompletableFuture.supplyAsync(() -> Setups.of(trial, bench.drillMounting(), bench.probeMounting()));
        try (Devices devices = listen(bench, addresses, site.clock());
                var operator = new Operator(site, supervision)) {
            operator.prepare(trial.plan(), await(setups));
            devices.start(addresses.resolved(DRILL_ARM), addresses.resolved(PROBE_ARM));
            Runnable check = () -> {
                devices.check();
                deaths.check(site.clock().nowNanos());
            };
            operator.conduct(journal::note, check);
            site.mishaps().playOut(check);
            operator.sample().ifPresent(journal::keep);
            Evidence evidence = journal.evidence(true, bench.faults());
            operator.linger(check);
            return evidence;
        }
    }

    /** Plays a trial's devices, with nobody told the truth, until the thread is interrupted. */
    public static void playDevices(Trial trial, Addresses addresses, LiveClock clock, Runnable whenListening)
            throws InterruptedException {
        try (Devices devices = listen(trial.bench((nanos, drill, probe) -> {}), addresses, clock)) {
            devices.start(addresses.awaited(DRILL_ARM), addresses.awaited(PROBE_ARM));
            whenListening.run();
            while (true) {
                Thread.sleep(100);
                devices.check();
            }
        }
    }

    private static Setups await(CompletableFuture<Setups> setups) {
        try {
            return setups.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    private static Devices listen(Bench bench, Addresses addresses, LiveClock clock) {
        var devices = new Devices(bench, addresses.listening(SCANNER), addresses.listening(TRACKER), clock);
        addresses.bound(SCANNER, devices.scannerAddress());
        addresses.bound(TRACKER, devices.trackerAddress());
        return devices;
    }
}
