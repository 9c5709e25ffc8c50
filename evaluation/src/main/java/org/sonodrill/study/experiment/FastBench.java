package org.sonodrill.study.experiment;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToDoubleFunction;
import java.util.zip.GZIPInputStream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.control.Decision;
import org.sonodrill.control.Observation;
import org.sonodrill.estimator.corridor.Axis;
import org.sonodrill.estimator.noise.Course;
import org.sonodrill.files.Json;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.planning.Case;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.simulator.world.SmoothField;
import org.sonodrill.simulator.world.SteadyErrors;
import org.sonodrill.study.grading.Grader;
import org.sonodrill.study.grading.Grades;
import org.sonodrill.study.grading.TruePose;
import org.sonodrill.v1.ProcedureSetup;

/** The fast mode of one case, a frame at a time, under the recorded errors that are shipped. Threads may share it. */
@API(status = API.Status.INTERNAL)
public final class FastBench {
    private static final Map<String, List<Course>> SHIPPED = new ConcurrentHashMap<>();

    private final Case plan;
    private final BenchSettings bench;
    private final List<List<Course.Frame>> recordings;
    private final @Nullable FreshErrors steady;
    private final WallPoints walls;

    public FastBench(Case plan, BenchSettings bench, ProcedureSetup setup) {
        this.plan = plan;
        this.bench = bench;
        ErrorBudget world = bench.world().budget();
        // A recording's own steady error goes, if each run draws one.
        recordings = FastPoseRun.recordings(
                SHIPPED.computeIfAbsent(world.passing().isIdeal() ? "ideal" : "realistic", FastBench::read).stream()
                        .map(course -> setup.hasSteadyBudget() ? course.lessSteadyError() : course)
                        .toList());
        steady = setup.hasSteadyBudget()
                ? new FreshErrors(plan, setup.getSteadyBudget().getExpectedList(), world)
                : null;
        walls = new WallPoints(plan);
    }

    private static List<Course> read(String world) {
        String name = world + "-errors.json.gz";
        try (InputStream in = new GZIPInputStream(Objects.requireNonNull(FastBench.class.getResourceAsStream(name)))) {
            return Json.convert(Path.of(name), new ObjectMapper().readTree(in), StoredCourses.class)
                    .read();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Begins a run at its first frame, with the drill at a state in the screw frame. */
    public Run begin(long seed, DrillState start) {
        return new Run(seed, start);
    }

    /** One thread owns it. */
    public final class Run {
        private final long seed;
        private final FastPoseRun errors;
        private final long periodNanos = bench.timing().period().toNanos();
        private final Pose<Frame.Patient, Frame.Screw> patientFromScrew =
                plan.screw().patientFromScrew();
        private final List<Axis> targets = new ArrayList<>();
        private final List<DrillState> states = new ArrayList<>();
        private final List<TruePose> poses = new ArrayList<>();
        private int frame;
        private Observation seen;

        private Run(long seed, DrillState start) {
            this.seed = seed;
            errors = new FastPoseRun(recordings, plan.screw(), bench, steady == null ? null : steady.draw(seed), seed);
            targets.add(new Axis(start.tip(), start.direction()));
            seen = errors.observe(0, targets.get(0));
            keep(targets.get(0), 0);
        }

        public Observation seen() {
            return seen;
        }

        /** Goes on to the next frame. Every frame but the first must be answered with a move. */
        public void advance(Decision.@Nullable Move move) {
            if (move != null) {
                targets.add(new Axis(move.tipInTracker(), move.directionInTracker()));
            }
            long acquired = ++frame * periodNanos;
            Axis drill = errors.drillAt(acquired, targets);
            seen = errors.observe(frame, drill);
            keep(errors.drillAt(acquired - periodNanos / 2, targets), -periodNanos / 2);
            keep(drill, 0);
        }

        private void keep(Axis drill, long afterFrameNanos) {
            DrillState state = drill.in(errors.boneAt(frame * periodNanos + afterFrameNanos));
            states.add(state);
            poses.add(new TruePose(
                    seen.acquiredNanos() + afterFrameNanos,
                    patientFromScrew.times(new Pose<Frame.Screw, Frame.Drill>(
                            Rotation.between(Vec3.X, state.direction()), state.tip()))));
        }

        /** Returns the ground truth at the frame's acquisition. */
        public DrillState truth() {
            return states.get(states.size() - 1);
        }

        public List<TruePose> truePath() {
            return poses;
        }

        /** Grades the run against the walls that the simulator draws for its seed. */
        public Grades grade() {
            var drawn = new SteadyErrors(bench.world().budget(), seed);
            SmoothField surface = drawn.surfaceMetres(plan.level().verseLabel());
            double swelling = drawn.swellingMetres();
            Map<Vec3, Double> known = new HashMap<>();
            return FastBench.this.grade(
                    states, poses, point -> known.computeIfAbsent(point, at -> swelling + surface.at(at)));
        }
    }

    private Grades grade(List<DrillState> states, List<TruePose> poses, ToDoubleFunction<Vec3> outwardsMetres) {
        var cortex = new Grader.Cortex() {
            @Override
            public double outermostDrilled(double fromMetres, double toMetres) {
                return outermost(states, fromMetres, toMetres);
            }

            @Override
            public double outermostPlanned(double fromMetres, double toMetres) {
                return outermost(List.of(new DrillState(Vec3.ZERO, 0, 0)), fromMetres, toMetres);
            }

            private double outermost(List<DrillState> path, double fromMetres, double toMetres) {
                // The margin is for a tip that rounding puts on the other side of the first depth.
                return walls.breachMetres(path, outwardsMetres, fromMetres - 1e-9, toMetres)
                                .orElseThrow()
                        - plan.drillDiameterMetres() / 2;
            }
        };
        return Grader.grade(plan, cortex, poses);
    }
}
