package org.sonodrill.evaluation.campaign;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.apiguardian.api.API;
import org.sonodrill.evaluation.run.Evidence;
import org.sonodrill.evaluation.run.LiveRun;
import org.sonodrill.evaluation.run.SimulatedSite;
import org.sonodrill.evaluation.run.Trial;
import org.sonodrill.files.BadInputException;
import org.sonodrill.operation.run.Attendant;
import org.sonodrill.operation.run.Supervision;
import org.sonodrill.planning.Case;
import org.sonodrill.study.report.Operation;
import org.sonodrill.study.run.GeneratedCases;

/**
 * Live operations with no fault, one after another on the same services. All are on the demo's patient, so that what
 * the services hold is the same size each time; the seed varies.
 */
@API(status = API.Status.INTERNAL)
public final class Soak {
    private Soak() {}

    /** The site must run its services in this process, whose memory is measured. A soak cannot be resumed. */
    public static Verdict run(
            Design design, int operations, Path out, boolean force, SimulatedSite site, Progress progress)
            throws InterruptedException {
        try (CampaignFolder folder = CampaignFolder.open(out, design.settings("soak"), force)) {
            if (folder.hasResult()) {
                throw new BadInputException(
                        out,
                        "holds a soak, which must run in one go. Choose another folder, or add --force to replace it.");
            }
            Case plan = GeneratedCases.demo();
            List<SoakResult.Run> runs = new ArrayList<>();
            Verdict verdict;
            do {
                progress.show("operations", runs.size(), operations);
                int number = runs.size();
                SoakResult.Run run =
                        operate(design.trial(plan, design.seed() + number), site, folder.recorder(number, site.site()));
                if (run.wentWell()) {
                    folder.discardRecording(number);
                }
                runs.add(run);
                verdict = SoakResult.of(folder.settings(), operations, runs).storeIn(folder);
            } while (runs.size() < operations);
            return verdict;
        }
    }

    private static SoakResult.Run operate(Trial trial, SimulatedSite site, Attendant recorder)
            throws InterruptedException {
        Evidence evidence = LiveRun.observe(trial, site, new Supervision(status -> {}).with(recorder), site.site());
        Operation operation = evidence.operation();
        return new SoakResult.Run(
                trial.seed(),
                operation.outcome().name().toLowerCase(Locale.ROOT),
                operation.reason(),
                evidence.ending().getLatchedHolds(),
                operation.framesUsed(),
                operation.framesMissed(),
                Footprint.now());
    }
}
