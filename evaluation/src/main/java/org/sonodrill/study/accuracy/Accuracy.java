package org.sonodrill.study.accuracy;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.planning.Case;
import org.sonodrill.registration.RegistrationCore;
import org.sonodrill.registration.RegistrationMethods;
import org.sonodrill.registration.RegistrationSetups;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.SegmentationCore;
import org.sonodrill.simulator.ultrasound.Scanner;
import org.sonodrill.study.training.BoneBand;
import org.sonodrill.v1.RegistrationSetup;

/**
 * Measures segmentation and registration against the simulator's truth, case by case. Every detector sees the same
 * frames and the same starts, and all figures but the CPU time follow from the seed.
 */
public final class Accuracy {
    private static final int FORMAT_VERSION = 1;
    private static final int PLACEMENTS = 3;
    private static final int OFFSETS_A_PLACEMENT = 2;

    private final long seed;
    private final String method;
    private final SplittableRandom random;
    private final List<DetectorScores> scores = new ArrayList<>();
    private final List<String> cases = new ArrayList<>();
    private final List<String> skipped = new ArrayList<>();

    private static final class DetectorScores {
        final String name;
        final BoneDetector detector;
        final SegmentationCore core;
        final SegmentationScore segmentation;
        final TrackingScore surfaceFit = new TrackingScore();
        final TrackingScore overlap = new TrackingScore();
        final SearchScore offsets = new SearchScore();
        final SearchScore levels = new SearchScore();

        DetectorScores(String name, BoneDetector detector) {
            this.name = name;
            this.detector = detector;
            core = new SegmentationCore(detector);
            segmentation = new SegmentationScore(detector);
        }

        void search(SearchScore score, RegistrationCore registration, Pose<Patient, Probe> start, Shot shot) {
            score.add(shot, registration.startingAt(start).measure(core.segment(shot.volume())));
        }
    }

    /** Takes at least one detector, by name. They are reported in the map's order, and stay the caller's to close. */
    public Accuracy(Map<String, BoneDetector> detectors, long seed) {
        this(detectors, seed, RegistrationMethods.DEFAULT);
    }

    /** As the other constructor, for a registration method by its name. */
    @API(status = API.Status.INTERNAL)
    public Accuracy(Map<String, BoneDetector> detectors, long seed, String method) {
        this.method = method;
        if (detectors.isEmpty()) {
            throw new IllegalArgumentException("there is no detector to measure");
        }
        this.seed = seed;
        random = new SplittableRandom(seed);
        detectors.forEach((name, detector) -> scores.add(new DetectorScores(name, detector)));
    }

    /** Adds one case's frames to the figures. It takes some seconds. */
    public void measure(String name, Case plan) {
        var exam = new Examination(plan, scores.get(0).core::slicesRead, random.split());
        RegistrationSetup setup = RegistrationSetups.of(
                plan.ct(), plan.labels(), plan.level().verseLabel(), plan.screw(), exam.planned());
        var registration = new RegistrationCore(RegistrationMethods.select(setup, method));
        for (int placement = 0; placement < PLACEMENTS; placement++) {
            List<Shot> breath = exam.breath();
            scores.forEach(e -> e.surfaceFit.add(name, e.core, registration.startingAt(exam.planned()), breath));
            for (Shot shot : breath.subList(0, OFFSETS_A_PLACEMENT)) {
                Pose<Patient, Probe> start = exam.offset(shot.patientFromProbe());
                scores.forEach(e -> e.search(e.offsets, registration, start, shot));
            }
            if (placement == 0) {
                scoreSegmentation(exam.scanner(), breath.get(0));
                var byOverlap =
                        new RegistrationCore(RegistrationMethods.select(setup, RegistrationMethods.MAXIMUM_OVERLAP));
                scores.forEach(e -> e.overlap.add(name, e.core, byOverlap.startingAt(exam.planned()), breath));
                scoreLevels(exam, registration, breath.get(0));
            }
        }
        cases.add(name);
    }

    /** Notes a case that could not be planned, so that the report shows what it leaves out. */
    public void skip(String name, String reason) {
        skipped.add(name + ": " + reason);
    }

    /** Returns the figures so far, with those on real frames if there are any. */
    public AccuracyReport report(@Nullable LabelledFrames recorded) {
        Map<String, AccuracyReport.Figures> figures = new LinkedHashMap<>();
        for (DetectorScores e : scores) {
            figures.put(
                    e.name,
                    new AccuracyReport.Figures(
                            e.detector.description(),
                            e.segmentation.result(),
                            recorded == null ? null : recorded.score(e.detector),
                            e.surfaceFit.result(),
                            e.overlap.result(),
                            e.offsets.result(),
                            e.levels.result()));
        }
        return new AccuracyReport(
                FORMAT_VERSION,
                seed,
                List.copyOf(cases),
                List.copyOf(skipped),
                1000 * BoneBand.THICKNESS_METRES,
                figures,
                method);
    }

    private void scoreSegmentation(Scanner scanner, Shot shot) {
        var truth = new SegmentationScore.Truth(
                scanner.grid(),
                BoneBand.centres(scanner, shot.patientFromProbe()),
                scanner.boneDepths(shot.patientFromProbe()));
        scores.forEach(e -> e.segmentation.add(shot.volume(), truth));
    }

    /** Either can be a level off: the probe itself, or only the belief of where it lies. */
    private void scoreLevels(Examination exam, RegistrationCore registration, Shot overTarget) {
        for (int up = -1; up <= 1; up += 2) {
            Pose<Patient, Probe> wrong = exam.overNeighbour(up);
            Shot overNeighbour = exam.shoot(wrong, 0);
            for (DetectorScores e : scores) {
                e.search(e.levels, registration, exam.planned(), overNeighbour);
                e.search(e.levels, registration, wrong, overTarget);
            }
        }
    }
}
