package org.sonodrill.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Side;
import org.sonodrill.control.ControlTask;
import org.sonodrill.control.ControllerCatalog;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.Json;
import org.sonodrill.files.OutputFolder;
import org.sonodrill.formats.MarkupsFiles;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.FrameTiming;
import org.sonodrill.hardware.ProbeHolder;
import org.sonodrill.hardware.ProbeKind;
import org.sonodrill.imaging.Volume;
import org.sonodrill.operation.rig.Rig;
import org.sonodrill.operation.setup.PlannedWith;
import org.sonodrill.operation.setup.Steering;
import org.sonodrill.operation.setup.WorldFile;
import org.sonodrill.planning.Assumptions;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.CaseFiles;
import org.sonodrill.planning.PlanPicture;
import org.sonodrill.planning.PlanResult;
import org.sonodrill.planning.Planner;
import org.sonodrill.planning.construct.*;
import org.sonodrill.operation.setup.CaseCertifier;
import org.sonodrill.study.report.Certificates;
import org.sonodrill.v1.Certificate;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "plan",
        sortOptions = false,
        sortSynopsis = false,
        description = "Plans a pedicle screw and the probe's pose, or checks a screw of yours, and writes a case.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class PlanCommand implements Callable<Integer> {
    private static final String PICTURE = "plan.png";
    private static final String LINE = "screw.mrk.json";

    private final List<String> warnings = new ArrayList<>();

    @Spec
    private CommandSpec spec;

    @Mixin
    private AnatomyOptions anatomy;

    @Option(names = "--level", required = true, paramLabel = "L2", description = "The vertebra to drill.")
    private String levelName;

    @Option(names = "--side", required = true, paramLabel = "left|right", description = "The patient's own side.")
    private String sideName;

    @Mixin
    private ScrewOptions given;

    @Mixin
    private RiskOptions assumptions;

    @Option(
            names = "--world",
            paramLabel = "WORLD",
            description =
                    "realistic (the default), ideal or a world file: the error budget that the case is certified for, and that 'drill' draws from.")
    private Path world = Path.of("realistic");

    @Option(
            names = "--probe",
            paramLabel = "NAME",
            description = "matrix-3d (the default), curved-3d, linear-2d or curved-2d.")
    private String probeName = "";

    @Option(
            names = "--probe-holder",
            paramLabel = "NAME",
            description = "arm (the default), or passive: one arm, with a 3D probe swept by hand and then clamped.")
    private String holderName = "";

    @Option(
            names = "--rig",
            paramLabel = "FILE",
            description =
                    "Plans for this bench: its probe and holder, and its calibrations' errors in place of the world's.")
    private @Nullable Path rigFile;

    @Option(names = "--out", required = true, paramLabel = "CASE", description = "The folder to write.")
    private Path out;

    @Option(names = "--force", description = "Replace an earlier case there.")
    private boolean force;

    @Option(names = "--json", description = "Print the plan or the refusal as JSON.")
    private boolean json;

    @Override
    public Integer call() {
        List<Level> levels = Stream.of(levelName.split(",", -1)).map(Level::parse).sorted().toList();
        List<Side> sides = sideName.equals("both") ? List.of(Side.values()) : List.of(Side.parse(sideName));
        Level level = levels.get(0);
        Side side = sides.get(0);
        Rig rig = rigFile == null ? null : Rig.readToCalibrate(rigFile);
        ProbeKind probe = probe(rig);
        ProbeHolder holder = holder(rig, probe);
        anatomy.validate();
        ErrorBudget budget = WorldFile.read(world);
        Assumptions assumed = assumptions
                .assumptions()
                .with(rig == null ? budget : rig.calibration().appliedTo(budget));
        Path[] inputs = Stream.concat(anatomy.files(), given.files()).toArray(Path[]::new);
        Path[] kept = Stream.of(
                        Stream.of(inputs),
                        assumptions.files(),
                        Stream.ofNullable(rigFile),
                        Stream.of(world).filter(given -> WorldFile.isPath(given.toString())))
                .flatMap(paths -> paths)
                .toArray(Path[]::new);
        if (levels.size() * sides.size() > 1) {
            var pedicles = levels.stream().flatMap(l -> sides.stream().map(s -> new Pedicle(l, s))).toList();
            double risk = new PlannedWith(assumed).operationRisk();
            var settings = new PlanSettings(Catalogue.SHIPPED, 0.004, probe, holder, new Assumptions(assumed.noiseModelJson(), java.util.OptionalDouble.of(PatientPlan.shareOf(risk, pedicles.size())), assumed.budget()));
            try (var folder = OutputFolder.create(out, PatientFolder.MARKER, force, kept)) {
                var patient = new PatientAnatomy(anatomy.readCt(this::warn), anatomy.readLabels(levels.get(levels.size() / 2), this::warn));
                var results = new ConstructPlanner(patient, settings, new CaseCertifier()).plan(pedicles);
                spec.commandLine().getOut().println(Json.text(PatientFolder.write(folder, patient, settings, risk, results)));
                folder.commit();
                return Main.DONE;
            }
        }
        try (var folder = OutputFolder.create(out, CaseFiles.MARKER, force, kept)) {
            PlanResult result = plan(level, side, assumed.budget(), probe, inputs);
            result.warnings().forEach(this::warn);
            if (rig != null) {
                rig.calibration().defaults().ifPresent(this::warn);
            }
            if (result instanceof PlanResult.Planned planned) {
                write(planned.plan().with(assumed).with(holder), folder);
                return Main.DONE;
            }
            report((PlanResult.Refused) result, level, side);
            return Main.FAILED;
        }
    }

    private ProbeKind probe(@Nullable Rig rig) {
        if (rig != null) {
            if (!probeName.isEmpty()) {
                throw new BadInputException("--rig names its own probe. Leave out --probe.");
            }
            return rig.probeKind();
        }
        try {
            return ProbeKind.named(probeName);
        } catch (IllegalArgumentException e) {
            throw new BadInputException("--probe: " + e.getMessage() + ".", e);
        }
    }

    private ProbeHolder holder(@Nullable Rig rig, ProbeKind probe) {
        if (rig != null && !holderName.isEmpty()) {
            throw new BadInputException("--rig names its own holder. Leave out --probe-holder.");
        }
        try {
            return rig != null
                    ? rig.probeHolder()
                    : ProbeHolder.named(holderName).holding(probe);
        } catch (IllegalArgumentException e) {
            throw new BadInputException("--probe-holder: " + e.getMessage() + ".", e);
        }
    }

    private PlanResult plan(Level level, Side side, ErrorBudget budget, ProbeKind probe, Path[] inputs) {
        // Held back until the input has proved sound, so that bad input gets one message.
        List<String> notes = new ArrayList<>();
        Optional<ScrewAxis> screw = given.read(level, side, notes::add);
        Volume labels = anatomy.readLabels(level, notes::add);
        Volume ct = anatomy.readCt(notes::add);
        try {
            PlanResult result = screw.isPresent()
                    ? Planner.check(ct, labels, level, side, screw.get(), probe)
                    : Planner.plan(ct, labels, level, side, budget, probe);
            notes.forEach(this::warn);
            return result;
        } catch (BadInputException e) {
            throw new BadInputException(
                    Stream.of(inputs).map(Path::toString).collect(Collectors.joining(", ")) + ": " + e.getMessage(), e);
        }
    }

    private void warn(String warning) {
        warnings.add(warning);
        spec.commandLine().getErr().println("Note: " + warning);
    }

    private void write(Case plan, OutputFolder folder) {
        if (plan.assumptions().noiseModelJson().isEmpty()) {
            folder.supersede(CaseFiles.NOISE_MODEL);
        }
        var planned = new PlannedWith(plan.assumptions());
        Steering steering =
                Steering.of(ControllerCatalog.DEFAULT, planned.noise()).withOperationRisk(planned.operationRisk());
        ErrorBudget budget = plan.assumptions().budget();
        if (!steering.allowedFor(budget).equals(budget)) {
            warn(
                    "The certificate allows for this world's steady errors only: the shipped noise model was measured with less error in arms, bit and tissue, so the risk does not hold. Make one with 'sonodrill calibrate --world', and give it with --noise.");
        }
        steering.probeMismatch(plan).ifPresent(warning -> warn("With this probe, " + warning));
        CaseFiles.write(folder.path(), plan);
        // Made on the case as it is stored, so that it is the very verdict that drill will reach.
        Certificate verdict = ControllerCatalog.named(steering.controller())
                .plan(ControlTask.of(steering.setup(CaseFiles.read(folder.path()), FrameTiming.DEFAULT)))
                .certificate()
                .orElseThrow();
        PlanPicture.write(folder.resolve(PICTURE), plan);
        MarkupsFiles.writeLine(
                folder.resolve(LINE),
                plan.level() + " " + plan.side(),
                plan.screw().entry(),
                plan.screw().tip());
        ObjectNode summary = Json.object().put("outcome", "planned").put("case", out.toString());
        summary.setAll((ObjectNode) Json.readTree(folder.resolve(CaseFiles.MARKER)));
        summary.put("certified_grade", verdict.getGrade().isEmpty() ? null : verdict.getGrade())
                .set("certificate", Certificates.json(verdict, plan.labelCheck()));
        folder.commit();
        double width = plan.drillDiameterMetres() + 2 * plan.clearanceMetres();
        String text = String.format(
                Locale.ROOT,
                "%s %s: a %.1f x %.0f mm screw in a pedicle %.1f mm wide; the drill has %.2f mm of clearance.%n%s%n%s%nCheck %s, then: sonodrill drill %s --out DIR",
                plan.level(),
                plan.side(),
                plan.screwDiameterMetres() * 1000,
                plan.screw().lengthMetres() * 1000,
                width * 1000,
                plan.clearanceMetres() * 1000,
                Certificates.inWords(verdict),
                plan.labelCheck().inWords(verdict.hasBudgeted()),
                out.resolve(PICTURE),
                out);
        spec.commandLine().getOut().println(json ? withWidth(summary, width) : text);
    }

    private void report(PlanResult.Refused refusal, Level level, Side side) {
        spec.commandLine().getErr().println("sonodrill: refused: " + refusal.reason() + ". Nothing was written.");
        if (json) {
            ObjectNode summary = Json.object()
                    .put("outcome", "refused")
                    .put("level", level.name())
                    .put("side", side.toString())
                    .put("reason", refusal.reason());
            spec.commandLine().getOut().println(withWidth(summary, refusal.widthMetres()));
        }
    }

    private String withWidth(ObjectNode summary, double widthMetres) {
        return Json.text(
                summary.put("width_mm", Math.round(widthMetres * 1e5) / 100.0).set("warnings", Json.tree(warnings)));
    }
}
