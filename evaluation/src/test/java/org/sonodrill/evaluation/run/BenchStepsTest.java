package org.sonodrill.evaluation.run;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.evaluation.run.DemoCase.PLAN;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.anatomy.Skin;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.formats.Markup;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.operation.bench.BenchSession;
import org.sonodrill.operation.bench.Guide;
import org.sonodrill.operation.bench.Rejection;
import org.sonodrill.operation.rig.Calibrated;
import org.sonodrill.operation.rig.Rig;
import org.sonodrill.operation.setup.Steering;
import org.sonodrill.operation.wiring.Addresses;
import org.sonodrill.simulator.bench.Bench;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.simulator.bench.Chore;
import org.sonodrill.simulator.bench.HandGuiding;
import org.sonodrill.simulator.live.PlusHabits;
import org.sonodrill.simulator.world.World;
import org.sonodrill.study.run.GeneratedCases;
import org.sonodrill.v1.Arm;

class BenchStepsTest {

    @TempDir
    Path folder;

    private final Trial trial = new Trial(
            PLAN,
            Steering.of("corridor", NoiseModel.shipped()),
            3,
            BenchSettings.defaults()
                    .with(World.of(ErrorBudget.REALISTIC.only(ErrorBudget.Source.ARM, ErrorBudget.Source.TRACKER))),
            List.of());
    private final List<String> asked = new ArrayList<>();
    private Pose<Frame.Patient, Frame.Drill> drill = Pose.identity();
    private Pose<Frame.Patient, Frame.Probe> probe = Pose.identity();
    private LockStepBench devices;

    private Bench bench() {
        return new Bench(trial.scene(), trial.settings(), trial.seed(), (nanos, trueDrill, trueProbe) -> {
            drill = trueDrill;
            probe = trueProbe;
        });
    }

    /** The person does what the answer does, and then confirms. */
    private BenchSession session(Bench bench, UnaryOperator<String> rigText, Consumer<String> answer)
            throws IOException {
        var plus = new PlusHabits(trial.seed());
        devices = new LockStepBench(bench, trial.settings().dialect(), plus);
        Path rig = Files.writeString(
                folder.resolve("rig.yaml"), rigText.apply(SimulatedRig.text(trial, bench, Addresses.defaults(), plus)));
        return new BenchSession(Rig.read(rig), devices, new Guide() {
            @Override
            public void say(String line) {}

            @Override
            public void confirm(String instructions, String word) {
                asked.add(word);
                answer.accept(word);
            }
        });
    }

    private BenchSession inWorkshop(Chore chore) throws IOException {
        Bench bench = bench();
        bench.openWorkshop().take(chore);
        return session(bench, text -> text, word -> {});
    }

    private static void assertRejected(String words, Executable step) {
        String reason = assertThrows(Rejection.class, step).getMessage();
        assertTrue(reason.contains(words), reason);
    }

    @Test
    @Tag("long")
    void calibratesAnUnknownBenchWithinItsBounds() throws InterruptedException {
        Map<Calibrated, Double> required = Map.of(
                Calibrated.DRILL_TIP,
                0.3,
                Calibrated.PROBE_FACE,
                0.7,
                Calibrated.DRILL_STIFFNESS,
                10.0,
                Calibrated.TIMING,
                3.0);

        // On this bench, the hand has bent the arm by 10 mm before the stiffness step takes it over.
        List<BenchTrial.Score> scores = new BenchTrial(GeneratedCases.any(21), 21, folder.resolve("rig.yaml")).run();

        assertEquals(
                List.of(Calibrated.values()),
                scores.stream().map(BenchTrial.Score::what).toList());
        for (BenchTrial.Score score : scores) {
            assertTrue(
                    score.isWithinBound() && score.error() < required.getOrDefault(score.what(), 1.0),
                    score.toString());
        }
    }

    @Test
    void sendsNoTargetBeforeTheWord() throws IOException {
        Bench bench = bench();
        bench.openWorkshop().take(Chore.DRILL_ARM);
        BenchSession session = session(bench, text -> text, word -> {
            assertFalse(devices.arms().getUnderWay());
            throw new CancellationException();
        });

        assertThrows(CancellationException.class, () -> session.arm(Arm.ARM_DRILL));

        assertEquals(List.of("move"), asked);
        assertFalse(devices.arms().getUnderWay());
    }

    @Test
    void rejectsAStepWhosePersonDoesNothing() throws IOException {
        BenchSession session = inWorkshop(Chore.DRILL_ARM);

        assertRejected("too little motion", session::pivot);
        assertRejected("too little motion", session::spin);
        assertRejected("too little motion", session::stiffness);
        assertRejected("cannot be seen", () -> session.probe(0.001, 55));
    }

    private static List<Markup.Point> landmarks() {
        return Stream.of(
                        Vec3.ofMillimetres(-45, -40, 40),
                        Vec3.ofMillimetres(45, -40, 40),
                        Vec3.ofMillimetres(0, -40, -45))
                .map(inside ->
                        Skin.of(PLAN.ct()).crossing(inside, Vec3.Y.times(-1)).orElseThrow())
                .map(point -> new Markup.Point("", point))
                .toList();
    }

    private BenchSession placing(UnaryOperator<String> rigText, int... order) throws IOException {
        Bench bench = bench();
        HandGuiding hand = bench.liftTools();
        return session(bench, rigText, word -> {
            if (asked.size() <= order.length) {
                var unused = hand.touch(landmarks().get(order[asked.size() - 1]).position());
                devices.sleepUntil(devices.nowNanos() + 200_000_000);
            }
        });
    }

    @Test
    void bringsBothToolsToWhereAnOperationCanStart() throws IOException, InterruptedException {
        placing(text -> text, 0, 1, 2).place(PLAN, landmarks());

        Pose<Frame.Probe, Frame.Probe> off =
                PLAN.probe().patientFromProbe().inverse().times(probe);
        assertEquals(0, off.origin().norm(), 0.006);
        assertEquals(0, off.rotation().log().norm(), Math.toRadians(4));
        Vec3 axis = PLAN.screw().direction();
        Vec3 fromSkin = drill.origin()
                .minus(Skin.of(PLAN.ct())
                        .crossing(PLAN.screw().entry(), axis.times(-1))
                        .orElseThrow());
        assertEquals(-0.015, fromSkin.dot(axis), 0.004);
        assertEquals(0, fromSkin.across(axis).norm(), 0.004);
        assertEquals(0, drill.rotate(Vec3.X).angleTo(axis), Math.toRadians(3));
    }

    @Test
    void refusesTouchesWithLeftAndRightSwapped() throws IOException {
        BenchSession session = placing(text -> text, 1, 0, 2);

        assertRejected("does not lie prone", () -> session.place(PLAN, landmarks()));
    }

    @Test
    void movesNothingIfTheArmsWouldMeet() throws IOException {
        BenchSession session = placing(text -> text.replace("link_radius_mm: 0", "link_radius_mm: 90"), 0, 1, 2);

        assertRejected("between the two arms", () -> session.place(PLAN, landmarks()));
        assertFalse(asked.contains("move"));
    }
}
