package org.sonodrill.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.sonodrill.evaluation.run.LiveRun;
import org.sonodrill.evaluation.run.LockStepRun;
import org.sonodrill.evaluation.run.SimulatedSite;
import org.sonodrill.evaluation.run.Trial;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.OutputFolder;
import org.sonodrill.kit.Identity;
import org.sonodrill.operation.run.Supervision;
import org.sonodrill.operation.setup.Steering;
import org.sonodrill.planning.Case;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.study.calibration.NoiseFile;
import org.sonodrill.study.grading.Grader;
import org.sonodrill.study.grading.Grades;
import org.sonodrill.study.report.Operation;
import org.sonodrill.study.report.Outcome;
import org.sonodrill.study.report.Results;
import org.sonodrill.study.report.Setting;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** How one operation is run: what {@code demo} and {@code drill} have in common. */
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class OperationOptions {
    /** How the reasons read that a slow machine can bring about. */
    private static final Pattern LATENESS = Pattern.compile("in time|after their deadline|registration to settle");

    private static final List<String> LIVE_ONLY = List.of(
            "--services",
            "--clock-rate",
            "--listen",
            "--attended",
            "--page-port",
            "--slicer",
            "--abandon",
            "--record-all-slices");

    @Spec(Spec.Target.MIXEE)
    private CommandSpec spec;

    @Mixin
    private SteeringOptions steering = new SteeringOptions();

    @Option(
            names = "--seed",
            paramLabel = "N",
            description = "Draws the start, the breathing and all noise. Default: ${DEFAULT-VALUE}.")
    private long seed = 1;

    @Option(names = "--lockstep", description = "Runs on simulated time: the same seed gives the same result.")
    private boolean lockStep;

    @Option(
            names = "--services",
            description = "Uses the five services that 'serve' has started, instead of starting its own.")
    private boolean outsideServices;

    @Option(names = "--force", description = "Replaces an earlier result.")
    private boolean force;

    @Option(names = "--json", description = "Prints result.json and nothing else on standard output.")
    private boolean json;

    @Mixin
    private SupervisionOptions supervisors = new SupervisionOptions();

    @Mixin
    private RecordingOptions recording = new RecordingOptions();

    @Mixin
    private BenchOptions bench = new BenchOptions();

    @Mixin
    private FaultOptions faults = new FaultOptions();

    @Mixin
    private DetectorOptions detectors = new DetectorOptions();

    @Mixin
    private LiveOptions live = new LiveOptions();

    /** Checks the options and the folder before any work is done. */
    OutputFolder open(Path out, Path... inputs) {
        steering.check();
        var unused = outsideServices ? faults.faultsOfDevices() : faults.faults();
        supervisors.check();
        LIVE_ONLY.stream()
                .filter(option ->
                        lockStep && spec.commandLine().getParseResult().hasMatchedOption(option))
                .findFirst()
                .ifPresent(option -> {
                    throw new BadInputException(
                            "--lockstep has no sockets and no real clock. Leave out " + option + ".");
                });
        live.optionForOutsideServices().filter(option -> !outsideServices).ifPresent(option -> {
            throw new BadInputException(
                    option + " is for services that are running already. Add --services, or leave it out.");
        });
        return OutputFolder.create(out, "result.json", force, inputs);
    }

    RigOptions.Common common() {
        return new RigOptions.Common(steering, supervisors, recording, detectors, live, outsideServices, json);
    }

    /** Drills the case, commits the folder, and returns the exit code. */
    int drill(Case plan, OutputFolder folder, CommandLine command) throws InterruptedException {
        Operation operation = run(plan, folder, command.getErr());
        ObjectNode more = recording.conclude(folder, command.getErr());
        Grades grades = Grader.grade(plan, operation.truth());
        Results.write(operation, grades, more, folder.path());
        Path report = folder.commit().resolve("report.html");
        PrintWriter out = command.getOut();
        out.println(json ? Results.json(operation, grades, more) : OperationSummary.of(operation, grades));
        (json ? command.getErr() : out).println("Report: " + report);
        if (operation.live() && LATENESS.matcher(operation.reason()).find()) {
            command.getErr().println("If this machine is too slow or too busy, add --clock-rate 0.5 or --lockstep.");
        }
        return operation.outcome() == Outcome.COMPLETED ? Main.DONE : Main.FAILED;
    }

    private Operation run(Case plan, OutputFolder folder, PrintWriter err) throws InterruptedException {
        Steering chosen = steering.steering();
        try (var bar = new ProgressBar(err)) {
            faults.idleWith(chosen.controller()).ifPresent(warning -> bar.say("warning: " + warning));
            if (outsideServices) {
                SimulatedSite site =
                        SimulatedSite.at(live.addresses(), live.credentials(Identity.OPERATOR), live.clock());
                return runLive(trial(plan, chosen, "as served"), site, folder, bar);
            }
            try (BoneDetector detector = detectors.open()) {
                Trial trial = trial(plan, chosen, detector.description());
                NoiseFile.mismatch(chosen.noise(), detector.description())
                        .ifPresent(warning -> bar.say("warning: " + warning));
                return lockStep
                        ? LockStepRun.run(trial, detector, new DrillProgress(bar, false))
                        : runLive(trial, SimulatedSite.own(live.dialect(), () -> detector, live.clock()), folder, bar);
            }
        }
    }

    private Operation runLive(Trial trial, SimulatedSite site, OutputFolder folder, ProgressBar bar)
            throws InterruptedException {
        Supervision supervision = supervisors
                .supervision(bar, live.addresses(), "Simulator")
                .with(recording.recorder(folder, site.site()));
        try (site;
                var unused = new StopSignals(supervision::stop)) {
            return LiveRun.run(trial, site, supervision);
        }
    }

    private Trial trial(Case plan, Steering chosen, String detector) {
        List<Setting> description = new ArrayList<>(bench.description());
        description.add(new Setting("detector", detector));
        description.addAll(steering.description());
        description.addAll(faults.description());
        if (live.rate() != 1) {
            description.add(new Setting("clock rate", live.rate() + " of real time"));
        }
        return new Trial(
                plan, chosen, seed, bench.settings().with(live.dialect()).withFaults(faults.faults()), description);
    }
}
