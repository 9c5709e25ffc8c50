package org.sonodrill.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.OutputFolder;
import org.sonodrill.kit.Identity;
import org.sonodrill.operation.rig.Confirmation;
import org.sonodrill.operation.rig.Rig;
import org.sonodrill.operation.run.RigRun;
import org.sonodrill.operation.run.Supervision;
import org.sonodrill.operation.setup.Steering;
import org.sonodrill.operation.wiring.Addresses;
import org.sonodrill.operation.wiring.Services;
import org.sonodrill.operation.wiring.Site;
import org.sonodrill.planning.Case;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.study.calibration.NoiseFile;
import org.sonodrill.study.report.Outcome;
import org.sonodrill.study.report.RigReport;
import org.sonodrill.study.report.Setting;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

/** Drills on the outside devices that a rig file describes. */
final class RigOptions {
    /** The options that mean the same on a rig as on the simulator. */
    record Common(
            SteeringOptions steering,
            SupervisionOptions supervisors,
            RecordingOptions recording,
            DetectorOptions detectors,
            LiveOptions live,
            boolean outsideServices,
            boolean json) {}

    @Option(
            names = "--rig",
            paramLabel = "FILE",
            description = "Drills with the devices that this file describes, instead of the simulator's. It checks "
                    + "them, asks for the level and the start, and grades nothing.")
    private @Nullable Path file;

    @Option(
            names = "--confirm-level",
            paramLabel = "LEVEL-SIDE",
            description = "With --rig: confirms the level beforehand, as in L2-left. It must be the case's.")
    private @Nullable String confirmedLevel;

    /** Says whether there is a rig, and refuses the options that do not go with the answer. */
    boolean isGiven(CommandLine command) {
        if (file == null) {
            if (confirmedLevel != null) {
                throw new BadInputException("--confirm-level is for a rig. Add --rig FILE, or leave it out.");
            }
            return false;
        }
        Stream<String> ofBench = CommandSpec.forAnnotatedObject(new BenchOptions()).options().stream()
                .map(OptionSpec::longestName);
        Stream.concat(Stream.of("--lockstep", "--seed", "--fri", "--fault"), ofBench)
                .filter(command.getParseResult()::hasMatchedOption)
                .findFirst()
                .ifPresent(option -> {
                    throw new BadInputException(
                            option + " sets up the simulator, which --rig replaces. Leave one of them out.");
                });
        return true;
    }

    Path file() {
        return Objects.requireNonNull(file);
    }

    /** Drills the case, commits the folder, and returns the exit code. */
    int drill(Common options, Case plan, OutputFolder folder, CommandLine command) throws InterruptedException {
        RigRun.Result result = run(Rig.read(file()), options, plan, folder, command.getErr());
        ObjectNode more = options.recording.conclude(folder, command.getErr());
        var results = new RigReport(result.operation(), result.preflight().findings(), more);
        results.write(folder.path());
        Path report = folder.commit().resolve("report.html");
        command.getOut().println(options.json ? results.json() : results.summary());
        (options.json ? command.getErr() : command.getOut()).println("Report: " + report);
        return result.operation().outcome() == Outcome.COMPLETED ? Main.DONE : Main.FAILED;
    }

    private RigRun.Result run(Rig rig, Common options, Case plan, OutputFolder folder, PrintWriter err)
            throws InterruptedException {
        Steering steering = options.steering.steering();
        LiveOptions live = options.live;
        LiveClock clock = live.clock();
        try (var bar = new ProgressBar(err);
                BoneDetector detector = options.outsideServices ? null : options.detectors.open();
                Site site = detector == null
                        ? Site.at(live.addresses(), live.credentials(Identity.OPERATOR), clock)
                        : Site.own(new Services(
                                RigRun.place(rig, Addresses.anyFreePorts()), rig.dialect(), () -> detector, clock))) {
            if (detector != null) {
                NoiseFile.mismatch(steering.noise(), detector.description())
                        .ifPresent(warning -> bar.say("warning: " + warning));
            }
            if (steering.noise().toJson().equals(NoiseModel.shipped().toJson())) {
                bar.say("warning: the shipped noise model is the simulator's, and its bounds promise nothing on other "
                        + "devices. Calibrate one, and give it with --noise.");
            }
            var confirmation = new Confirmation(
                    new InputStreamReader(System.in, StandardCharsets.UTF_8), isTerminal(), bar::say, clock);
            Supervision supervision = options.supervisors
                    .supervision(bar, live.addresses(), "Rig " + file().getFileName())
                    .with(options.recording.recorder(folder, site));
            try (var unused = new StopSignals(supervision::stop)) {
                return new RigRun(rig, site, supervision, confirmation, bar::say)
                        .run(plan, steering, description(options, detector), confirmedLevel);
            }
        }
    }

    private List<Setting> description(Common options, @Nullable BoneDetector detector) {
        List<Setting> description = new ArrayList<>();
        description.add(new Setting("rig", String.valueOf(file().getFileName())));
        description.add(new Setting("detector", detector == null ? "as served" : detector.description()));
        description.addAll(options.steering.description());
        if (options.live.rate() != 1) {
            description.add(new Setting("clock rate", options.live.rate() + " of real time"));
        }
        return description;
    }

    /** Java's console cannot tell of standard input alone, so Linux is asked. */
    private static boolean isTerminal() {
        try {
            return Path.of("/proc/self/fd/0").toRealPath().toString().matches("/dev/(pts/|tty).*");
        } catch (IOException aPipeOrAnotherSystem) {
            return false;
        }
    }
}
