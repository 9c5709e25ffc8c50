package org.sonodrill.study.run;

import static org.sonodrill.study.run.Endpoint.DRILL_ARM;
import static org.sonodrill.study.run.Endpoint.PROBE_ARM;
import static org.sonodrill.study.run.Endpoint.SCANNER;
import static org.sonodrill.study.run.Endpoint.TRACKER;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.kit.Credentials;
import org.sonodrill.kit.ServiceHost;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.simulator.bench.Bench;
import org.sonodrill.simulator.live.Devices;
import org.sonodrill.study.report.Operation;
import org.sonodrill.v1.ProcedureStatus;

/** Runs an operation in real time, over sockets. This process plays the devices, and so can grade the result. */
public final class LiveRun {
    private LiveRun() {}

    /** Starts the five services in this process, on free ports of the loopback interface, and stops them after. */
    public static Operation withOwnServices(
            Trial trial, BoneDetector detector, LiveClock clock, Consumer<ProcedureStatus> watcher)
            throws InterruptedException {
        Addresses addresses = Addresses.anyFreePorts();
        var services = new Services(addresses, trial.settings().dialect(), () -> detector, clock);
        Deque<ServiceHost> hosts = new ArrayDeque<>();
        try {
            return run(trial, addresses, Credentials.NONE, clock, watcher, () -> {
                for (Endpoint service : Endpoint.SERVICES) {
                    hosts.push(services.start(service, 0, Credentials.NONE));
                }
            });
        } finally {
            hosts.forEach(ServiceHost::close);
        }
    }

    /** Uses services that are running already, on a clock of the same rate. */
    public static Operation withServicesAt(
            Addresses addresses,
            Credentials credentials,
            Trial trial,
            LiveClock clock,
            Consumer<ProcedureStatus> watcher)
            throws InterruptedException {
        return run(trial, addresses, credentials, clock, watcher, () -> {});
    }

    /** Plays a trial's devices, with nobody told the truth, until the thread is interrupted. */
    public static void playDevices(Trial trial, Addresses addresses, LiveClock clock, Runnable whenListening)
            throws InterruptedException {
        try (Devices devices = listen(trial.bench((nanos, drill, probe) -> {}), addresses, clock)) {
            devices.start(addresses.resolved(DRILL_ARM), addresses.resolved(PROBE_ARM));
            whenListening.run();
            while (true) {
                Thread.sleep(100);
                devices.check();
            }
        }
    }

    private static Operation run(
            Trial trial,
            Addresses addresses,
            Credentials credentials,
            LiveClock clock,
            Consumer<ProcedureStatus> watcher,
            Runnable startServices)
            throws InterruptedException {
        var journal = new Journal(trial, watcher);
        Bench bench = trial.bench(journal);
        try (Devices devices = listen(bench, addresses, clock)) {
            startServices.run();
            try (var operator = new Operator(addresses, credentials, clock, journal)) {
                operator.prepare(Setups.of(trial, bench.drillMounting(), bench.probeMounting()));
                devices.start(addresses.resolved(DRILL_ARM), addresses.resolved(PROBE_ARM));
                operator.conduct(devices::check);
            }
        }
        return journal.operation(true);
    }

    private static Devices listen(Bench bench, Addresses addresses, LiveClock clock) {
        var devices = new Devices(bench, addresses.listening(SCANNER), addresses.listening(TRACKER), clock);
        addresses.bound(SCANNER, devices.scannerAddress());
        addresses.bound(TRACKER, devices.trackerAddress());
        return devices;
    }
}
