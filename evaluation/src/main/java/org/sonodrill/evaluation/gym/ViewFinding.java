package org.sonodrill.evaluation.gym;

import static org.sonodrill.evaluation.gym.Task.column;
import static org.sonodrill.evaluation.gym.Task.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sonodrill.anatomy.Skin;
import org.sonodrill.files.Json;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.planning.Case;
import org.sonodrill.simulator.patient.LabelledAnatomy;
import org.sonodrill.simulator.ultrasound.Scanner;
import org.sonodrill.simulator.ultrasound.ScannerSettings;
import org.sonodrill.simulator.ultrasound.SoftTissue;
import org.sonodrill.v1.Batch;
import org.sonodrill.v1.Column;
import org.sonodrill.v1.EpisodeResult;

/**
 * Sliding and turning the probe on the skin until it has the planned view. The patient lies still, as the CT shows
 * them. A place is five offsets from the planned view, in the millimetres and degrees of {@link #AXES}.
 */
final class ViewFinding implements Task {
    private static final List<String> AXES = List.of("x_mm", "y_mm", "about_x_deg", "about_y_deg", "about_z_deg");
    private static final double[] MAX_START = {15, 15, 5, 5, 15};
    private static final double[] MAX_OFFSET = {20, 20, 8, 8, 25};
    private static final double PER_STEP = 2;
    private static final int MAX_STEPS = 100;

    /** As near as a person places the probe on the simulated bench, from where registration finds the bone. */
    private static final double FOUND_MILLIMETRES = 3;

    private static final double FOUND_DEGREES = 3;
    private static final double REWARD_PER_UNIT = 0.1;
    private static final double REWARD_PER_STEP = -0.01;
    private static final double REWARD_FOR_FINDING = 5;

    /** The skin is looked for from this far beneath the planned face. */
    private static final double BENEATH_METRES = 0.025;

    private final Pose<Patient, Probe> planned;
    private final Skin skin;
    private final double plannedSkinMetres;
    private final Scanner scanner;
    private final int[] slices;

    ViewFinding(Case plan) {
        planned = plan.probe().patientFromProbe();
        skin = Skin.of(plan.ct());
        plannedSkinMetres = skinMetres(Vec3.ZERO);
        List<Pose<Patient, Probe>> corners = new ArrayList<>();
        for (int corner = 0; corner < 4; corner++) {
            corners.add(poseAt(new double[] {
                corner % 2 == 0 ? MAX_OFFSET[0] : -MAX_OFFSET[0], corner < 2 ? MAX_OFFSET[1] : -MAX_OFFSET[1], 0, 0, 0
            }));
        }
        scanner = new Scanner(
                new LabelledAnatomy(plan.ct(), plan.labels()),
                SoftTissue.NOMINAL,
                plan.probe().kind(),
                planned,
                corners,
                plan.probe().windowStartMetres(),
                ScannerSettings.realistic(),
                0);
        int last = scanner.grid().nj() - 1;
        slices = new int[] {0, last / 2, last};
    }

    @Override
    public Batch.Builder describe() {
        List<Column> moved = IntStream.range(0, AXES.size())
                .mapToObj(axis -> within("moved_" + AXES.get(axis), 2 * MAX_OFFSET[axis]))
                .toList();
        return Batch.newBuilder()
                .addAllAction(Stream.of("x", "y", "about_x", "about_y", "about_z")
                        .map(name -> within(name, 1))
                        .toList())
                .addAllState(moved)
                .addState(column("steps", 0, MAX_STEPS))
                .addAllTruth(AXES.stream().map(name -> within(name, 100)).toList())
                .addAllImageShape(Pictures.SHAPE);
    }

    @Override
    public Episode begin(long seed) {
        return new Search(seed);
    }

    private Pose<Patient, Probe> poseAt(double[] place) {
        Vec3 slide = Vec3.ofMillimetres(place[0], place[1], 0);
        double sinkMetres = skinMetres(slide) - plannedSkinMetres;
        return planned.times(new Pose<Probe, Probe>(
                Rotation.exp(turnOf(place).times(Math.PI / 180)),
                slide.plus(Vec3.Z.times(Double.isNaN(sinkMetres) ? 0 : sinkMetres))));
    }

    /** Returns the skin's z in the planned probe's frame, or NaN where the CT does not show it. */
    private double skinMetres(Vec3 slide) {
        return skin.crossing(planned.apply(slide.plus(Vec3.Z.times(BENEATH_METRES))), planned.rotate(Vec3.Z.times(-1)))
                .map(point -> planned.inverse().apply(point).z())
                .orElse(Double.NaN);
    }

    private static Vec3 turnOf(double[] place) {
        return new Vec3(place[2], place[3], place[4]);
    }

    private final class Search implements Episode {
        private final SplittableRandom random;
        private final double[] start;
        private final double[] place;
        private int steps;

        Search(long seed) {
            random = new SplittableRandom(seed);
            start = Arrays.stream(MAX_START)
                    .map(most -> random.nextDouble(-most, most))
                    .toArray();
            place = start.clone();
        }

        @Override
        public Transition first() {
            return new Transition(state(), image(), place.clone(), 0, 0, null);
        }

        @Override
        public Transition step(double[] action) {
            double before = millimetresOff() + degreesOff();
            for (int axis = 0; axis < place.length; axis++) {
                double wanted = place[axis] + (Double.isNaN(action[axis]) ? 0 : PER_STEP * action[axis]);
                place[axis] = Math.max(-MAX_OFFSET[axis], Math.min(MAX_OFFSET[axis], wanted));
            }
            steps++;
            boolean found = millimetresOff() <= FOUND_MILLIMETRES && degreesOff() <= FOUND_DEGREES;
            double reward = REWARD_PER_STEP
                    + REWARD_PER_UNIT * (before - millimetresOff() - degreesOff())
                    + (found ? REWARD_FOR_FINDING : 0);
            return new Transition(
                    state(), image(), place.clone(), reward, 0, found || steps == MAX_STEPS ? result(found) : null);
        }

        private EpisodeResult result(boolean found) {
            return EpisodeResult.newBuilder()
                    .setTruncated(!found)
                    .setJson(Json.line(Json.object()
                            .put("found", found)
                            .put("position_error_mm", millimetresOff())
                            .put("angle_error_deg", degreesOff())
                            .put("steps", steps)))
                    .build();
        }

        private double millimetresOff() {
            return Math.hypot(place[0], place[1]);
        }

        private double degreesOff() {
            return turnOf(place).norm();
        }

        private double[] state() {
            double[] state = new double[place.length + 1];
            Arrays.setAll(state, n -> n < place.length ? place[n] - start[n] : steps);
            return state;
        }

        private byte[] image() {
            Grid grid = scanner.grid();
            byte[] voxels = scanner.render(
                    poseAt(place),
                    random.nextLong(),
                    Arrays.stream(slices).distinct().toArray());
            return Pictures.of(
                    grid.nk(),
                    grid.ni(),
                    (slice, row, column) -> Byte.toUnsignedInt(voxels[grid.offset(column, slices[slice], row)]));
        }
    }
}
