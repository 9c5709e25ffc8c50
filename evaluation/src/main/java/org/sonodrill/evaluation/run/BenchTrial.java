package org.sonodrill.evaluation.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.files.OutputFile;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ProbeSpec;
import org.sonodrill.hardware.ToolMounting;
import org.sonodrill.operation.bench.BenchSession;
import org.sonodrill.operation.bench.Guide;
import org.sonodrill.operation.rig.Calibrated;
import org.sonodrill.operation.rig.Rig;
import org.sonodrill.operation.rig.RigEdit;
import org.sonodrill.operation.rig.RigFileWriter;
import org.sonodrill.operation.setup.Steering;
import org.sonodrill.operation.wiring.Addresses;
import org.sonodrill.planning.Case;
import org.sonodrill.simulator.bench.Bench;
import org.sonodrill.simulator.bench.BenchArms;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.simulator.bench.Chore;
import org.sonodrill.simulator.bench.Mounting;
import org.sonodrill.simulator.bench.Workshop;
import org.sonodrill.simulator.live.PlusHabits;
import org.sonodrill.simulator.world.SteadyErrors;
import org.sonodrill.simulator.world.World;
import org.sonodrill.v1.Arm;

/** Calibrates one simulated bench in lock-step, from a rig file with no matrices, and compares that with the truth. */
@API(status = API.Status.INTERNAL)
public final class BenchTrial {
    /** The realistic world, with both tools and both bases 5 mm and 3° rms from their drawings. */
    public static final ErrorBudget UNCALIBRATED = ErrorBudget.of(size -> switch (size) {
        case PROBE_SHIFT_RMS, DRILL_SHIFT_RMS, BASE_SHIFT_RMS -> 5;
        case PROBE_TURN_RMS, DRILL_TURN_RMS, BASE_TURN_RMS -> 3;
        default -> ErrorBudget.REALISTIC.written(size);
    });

    private static final double BEAD_METRES = 0.001;

    /** Both are in the unit of the calibration's key. */
    public record Score(Calibrated what, double error, double bound) {
        public boolean isWithinBound() {
            return error <= bound;
        }
    }

    private interface Step {
        RigEdit run(BenchSession session) throws InterruptedException;
    }

    private static final Guide AGREES = new Guide() {
        @Override
        public void say(String line) {}

        @Override
        public void confirm(String instructions, String word) {}
    };

    private final Path rigFile;
    private final Trial trial;
    private final PlusHabits plus;
    private final TruthLog truth = new TruthLog();
    private final Workshop workshop;
    private final LockStepBench devices;

    /** The case only says where the arms stand. The drill arm's springs are 0.7 to 1.3 times the usual ones. */
    public BenchTrial(Case plan, long seed, Path rigFile) {
        this.rigFile = rigFile;
        var random = new SplittableRandom(seed);
        ArmSpec.Impedance usual = ArmSpec.DEFAULT.impedance();
        List<Double> springs = IntStream.range(0, ArmSpec.JOINTS)
                .mapToObj(joint -> random.nextDouble(0.7, 1.3)
                        * (joint < ArmSpec.FIRST_WRIST_JOINT ? usual.armStiffness() : usual.wristStiffness()))
                .toList();
        BenchArms arms = BenchArms.DEFAULT;
        trial = new Trial(
                plan,
                Steering.of(Steering.controllers().get(0), NoiseModel.shipped()),
                seed,
                BenchSettings.defaults()
                        .with(World.of(UNCALIBRATED))
                        .with(new BenchArms(arms.drill(), arms.probe(), arms.habits(), springs, "")),
                List.of());
        plus = new PlusHabits(seed);
        Bench bench = truth.observe(trial);
        workshop = bench.openWorkshop();
        devices = new LockStepBench(bench, trial.settings().dialect(), plus);
        String text = RigFileWriter.uncalibrated(SimulatedRig.text(trial, bench, Addresses.defaults(), plus));
        OutputFile.write(rigFile, out -> out.write(text.getBytes(UTF_8)));
    }

    /** Throws Rejection if a step does. */
    public List<Score> run() throws InterruptedException {
        double decibels = trial.settings().scanner().chain().dynamicRangeDecibels();
        take(Chore.PIVOT, BenchSession::pivot);
        take(Chore.SPIN, BenchSession::spin);
        take(Chore.DRILL_ARM, session -> session.arm(Arm.ARM_DRILL));
        take(Chore.PUSH, BenchSession::stiffness);
        take(Chore.PROBE_ARM, session -> session.arm(Arm.ARM_PROBE));
        take(Chore.TANK, session -> session.probe(BEAD_METRES, decibels));
        take(Chore.TANK, BenchSession::timing);
        return scores(Rig.read(rigFile));
    }

    private void take(Chore chore, Step step) throws InterruptedException {
        workshop.take(chore);
        devices.sleep(0.5);
        var unused = step.run(new BenchSession(Rig.readToCalibrate(rigFile), devices, AGREES))
                .writeTo(rigFile);
    }

    private List<Score> scores(Rig rig) {
        TruthLog.Mounted truly = truth.mounted();
        ToolMounting<Frame.Drill> drill = rig.drill().mounting();
        ToolMounting<Frame.Probe> probe = rig.probe().mounting();
        Pose<Frame.Marker, Frame.Drill> tip = truly.drill().markerFromTool();
        Pose<Frame.Marker, Frame.Probe> face = truly.probe().markerFromTool();
        List<Double> beamMm =
                rig.calibration().of(Calibrated.BEAM).orElseThrow().value();
        List<Double> springs = trial.settings().arms().drillStiffness();
        long lagNanos = plus.stampLag().toNanos() - 1_000_000 * truly.errors().scannerLateMillis();
        List<Score> scores = new ArrayList<>(List.of(
                score(
                        rig,
                        Calibrated.DRILL_TIP,
                        tip.origin().distanceTo(drill.markerFromTool().origin())),
                score(
                        rig,
                        Calibrated.DRILL_AXIS,
                        tip.rotate(Vec3.X).angleTo(drill.markerFromTool().rotate(Vec3.X))),
                score(
                        rig,
                        Calibrated.PROBE_FACE,
                        face.origin().distanceTo(probe.markerFromTool().origin())),
                score(
                        rig,
                        Calibrated.PROBE_TURN,
                        face.rotation().angleTo(probe.markerFromTool().rotation())),
                score(
                        rig,
                        Calibrated.TIMING,
                        1e-9 * Math.abs(rig.trackingSetup().getScannerStampLagNs() - lagNanos)),
                score(
                        rig,
                        Calibrated.BEAM,
                        Math.hypot(
                                beamMm.get(0) / 1000 - truly.scanner().lateralSigmaMetres(),
                                beamMm.get(1) / 1000 - truly.scanner().elevationSigmaMetres())),
                score(
                        rig,
                        Calibrated.DRILL_STIFFNESS,
                        IntStream.range(0, ArmSpec.JOINTS)
                                .mapToDouble(n -> Math.abs(
                                        rig.drill().options().stiffness().get(n) / springs.get(n) - 1))
                                .max()
                                .orElseThrow()),
                load(
                        rig,
                        Calibrated.DRILL_LOAD,
                        DrillSpec.DEFAULT.kilograms(),
                        truly.errors().drill()),
                load(
                        rig,
                        Calibrated.PROBE_LOAD,
                        ProbeSpec.DEFAULT.kilograms(),
                        truly.errors().probe())));
        scores.addAll(base(rig, Calibrated.DRILL_BASE, Calibrated.DRILL_BASE_TURN, drill, truly.drill()));
        scores.addAll(base(rig, Calibrated.PROBE_BASE, Calibrated.PROBE_BASE_TURN, probe, truly.probe()));
        scores.sort(Comparator.comparing(Score::what));
        return scores;
    }

    private List<Score> base(Rig rig, Calibrated shift, Calibrated turn, ToolMounting<?> found, Mounting<?> truly) {
        Pose<Frame.Base, Frame.Base> error = plus.referenceFromScene()
                .times(truly.trackerFromBase())
                .inverse()
                .times(found.trackerFromBase());
        return List.of(
                score(rig, shift, error.origin().norm()),
                score(rig, turn, error.rotation().log().norm()));
    }

    private static Score load(Rig rig, Calibrated what, double statedKilograms, SteadyErrors.OfTool errors) {
        double missing = statedKilograms * (errors.arm().toolMassFactor() - 1);
        return score(
                rig,
                what,
                Math.abs(rig.calibration().of(what).orElseThrow().value().get(0) - missing));
    }

    private static Score score(Rig rig, Calibrated what, double errorSi) {
        return new Score(
                what,
                what.written(errorSi),
                rig.calibration().of(what).orElseThrow().bound());
    }
}
