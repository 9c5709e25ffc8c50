package org.sonodrill.evaluation.campaign;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import org.apiguardian.api.API;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.evaluation.run.Evidence;
import org.sonodrill.evaluation.run.LiveRun;
import org.sonodrill.evaluation.run.SimulatedSite;
import org.sonodrill.evaluation.run.Trial;
import org.sonodrill.kit.Credentials;
import org.sonodrill.operation.run.Supervision;
import org.sonodrill.operation.wiring.Endpoint;
import org.sonodrill.operation.wiring.Switchboard;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.Detectors;
import org.sonodrill.simulator.fault.Fault;
import org.sonodrill.simulator.fault.FaultKind;

/** Live operations on five processes, in each of which one process is killed in mid-drill and started again. */
@API(status = API.Status.INTERNAL)
public final class KillCampaign {
    /** The faults that this campaign brings about. */
    public static final List<FaultKind> KINDS = List.of(
            FaultKind.TRACKING_GATEWAY_DEAD,
            FaultKind.SEGMENTATION_DEAD,
            FaultKind.REGISTRATION_DEAD,
            FaultKind.ESTIMATOR_MPC_DEAD,
            FaultKind.ROBOT_GATEWAY_DEAD);

    private static final String PHASE = "operations";
    private static final double DEAD_SECONDS = 2;

    /** The arm is watched for at least this long once the new process serves. */
    private static final Duration WATCH = Duration.ofSeconds(3);

    private KillCampaign() {}

    /**
     * Runs the operations that the folder does not hold yet. Each round has its own patient.
     *
     * @param serve the command that, followed by a service's name, serves it on a clock of the same rate
     */
    public static Verdict run(
            Design design, int rounds, Path out, boolean force, List<String> serve, LiveClock clock, Progress progress)
            throws InterruptedException {
        try (CampaignFolder folder = CampaignFolder.open(out, design.settings("kills"), force)) {
            int kinds = design.kinds().size();
            try (var fleet = new Fleet(serve, out.resolve("logs"));
                    BoneDetector detector = Detectors.standard()) {
                for (int round = 0; round < rounds; round++) {
                    Baseline baseline = null;
                    for (int n = round * kinds; n < (round + 1) * kinds; n++) {
                        progress.show(PHASE, n, rounds * kinds);
                        if (folder.part(n, Part.class).isEmpty()) {
                            baseline = baseline == null ? Baseline.of(design, round, detector) : baseline;
                            folder.store(n, operate(baseline, design.kinds().get(n % kinds), fleet, clock, folder, n));
                        }
                    }
                }
            }
            return FaultResult.conclude(folder, rounds * kinds, KillCampaign::judgeDepths);
        }
    }

    /** A kill is timed for mid-bone by a lock-step run, which a live one on a slow machine falls behind. */
    static void judgeDepths(List<Response> runs, Findings findings) {
        findings.none(
                runs.stream()
                        .filter(run -> run.metItsFault() && run.breachMm() == null)
                        .count(),
                "had less than 8 mm of hole at the kill, as when the machine needs --clock-rate");
    }

    private static Part operate(
            Baseline baseline, FaultKind kind, Fleet fleet, LiveClock clock, CampaignFolder folder, int number)
            throws InterruptedException {
        long seed = baseline.trial().seed();
        double seconds = baseline.midDrill(new SplittableRandom(31 * seed + KINDS.indexOf(kind)));
        Trial trial = baseline.trial().withFaults(List.of(new Fault(kind, seconds, DEAD_SECONDS)));
        fleet.start();
        try (SimulatedSite site = SimulatedSite.at(fleet.addresses(), Credentials.NONE, clock)) {
            // The last operation's controller may have died holding robot-gateway's lease.
            Supervision supervision =
                    new Supervision(status -> {}).abandoning(true).with(folder.recorder(number, site.site()));
            Evidence evidence = LiveRun.observe(trial, site, supervision, new Watched(fleet, clock));
            return new Part(
                    baseline.passedOver(),
                    List.of(Response.of(
                            seed, evidence, trial.settings().timing().period())));
        }
    }

    /** Keeps the run, and so the bench, going for a while after a restart, however long that has taken. */
    private record Watched(Fleet fleet, LiveClock clock) implements Switchboard {
        @Override
        public void kill(Endpoint service) {
            fleet.kill(service);
        }

        @Override
        public void restart(Endpoint service) {
            fleet.restart(service);
            try {
                clock.sleepUntil(clock.nowNanos() + WATCH.toNanos());
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
