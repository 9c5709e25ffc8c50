package org.sonodrill.evaluation.campaign;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.sonodrill.control.ControllerCatalog;
import org.sonodrill.estimator.control.Controllers;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.simulator.fault.Fault;
import org.sonodrill.simulator.fault.FaultKind;
import org.sonodrill.study.run.Crew;

/** Lock-step operations on generated patients: for each patient, one with each kind of fault, at a random time. */
@API(status = API.Status.INTERNAL)
public final class FaultCampaign {
    private static final String PHASE = "patients";

    /** The corridor controller solves nothing while it drills, so the paper's meets a failing solver in its place. */
    private static final String WITH_A_SOLVER = Controllers.PAPER;

    private FaultCampaign() {}

    /** Runs the patients that the folder does not hold yet. The result does not depend on the number of threads. */
    public static Verdict run(Design design, int patients, Path out, boolean force, Crew crew, Progress progress)
            throws InterruptedException {
        try (CampaignFolder folder = CampaignFolder.open(out, design.settings("faults"), force)) {
            int[] missing = IntStream.range(0, patients)
                    .filter(n -> folder.part(n, Part.class).isEmpty())
                    .toArray();
            var done = new AtomicInteger(patients - missing.length);
            progress.show(PHASE, done.get(), patients);
            crew.work(missing.length, (detector, n) -> {
                folder.store(missing[n], patient(design, missing[n], detector));
                progress.show(PHASE, done.incrementAndGet(), patients);
            });
            return FaultResult.conclude(folder, patients, FaultResult.OwnTargets.NONE);
        }
    }

    private static Part patient(Design design, int number, BoneDetector detector) {
        Baseline baseline = Baseline.of(design, number, detector);
        long seed = baseline.trial().seed();
        var streams = new SplittableRandom(seed);
        List<Response> responses = new ArrayList<>();
        for (FaultKind kind : FaultKind.values()) {
            // Split for every kind, so that a campaign of a few kinds repeats the whole one's operations.
            SplittableRandom random = streams.split();
            if (design.kinds().contains(kind)) {
                boolean hasNoSolver = kind == FaultKind.SOLVER_FAILURE
                        && !ControllerCatalog.named(baseline.controller()).hasSolver();
                (hasNoSolver ? baseline.with(WITH_A_SOLVER) : Optional.of(baseline))
                        .map(fit -> fit.series().run(fit.controller(), List.of(draw(kind, fit, random))))
                        .map(evidence -> Response.of(
                                seed, evidence, design.bench().timing().period()))
                        .ifPresent(responses::add);
            }
        }
        return new Part(baseline.passedOver(), responses);
    }

    /** Half of the faults that could stay go again after 2 to 4 s, which must not set the drill going. */
    private static Fault draw(FaultKind kind, Baseline baseline, SplittableRandom random) {
        double seconds = baseline.anyTime(random);
        return kind == FaultKind.PATIENT_JUMP || kind == FaultKind.FORCE_SPIKE || random.nextBoolean()
                ? Fault.at(kind, seconds)
                : new Fault(kind, seconds, Baseline.between(2, 4, random));
    }
}
