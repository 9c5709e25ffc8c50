package org.sonodrill.simulator.bench;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.fri.CommandMode;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Frame.Base;
import org.sonodrill.geometry.Frame.Flange;
import org.sonodrill.geometry.Frame.Marker;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.hardware.ProbeSpec;
import org.sonodrill.kinematics.ArmModel;
import org.sonodrill.simulator.arm.SimulatedArm;
import org.sonodrill.simulator.patient.Load;
import org.sonodrill.simulator.world.SteadyErrors.OfTool;

/** A tool with its marker, on the flange of an arm. */
final class HeldTool<T extends Frame> {
    private static final Rotation MARKER_TILT = Rotation.exp(new Vec3(0.3, -0.5, 0.2));
    private static final double SPARE_RADIANS = Math.toRadians(8);
    private static final int ELBOW = 3;

    /** A tool points along its axis, and its flange and its marker lie so far behind its origin. */
    private record Shape(Tool tool, Vec3 axis, double flangeMetres, double markerMetres, double kilograms) {}

    private static final Shape DRILL =
            new Shape(Tool.DRILL, Vec3.X, DrillSpec.DEFAULT.lengthMetres(), 0.22, DrillSpec.DEFAULT.kilograms());
    private static final Shape PROBE =
            new Shape(Tool.PROBE, Vec3.Z, ProbeSpec.DEFAULT.lengthMetres(), 0.09, ProbeSpec.DEFAULT.kilograms());

    private final Mounting<T> calibrated;
    private final Mounting<T> mounting;
    private final ArmModel model;
    private final SimulatedArm arm;
    private Vec3 slip = Vec3.ZERO;
    private @Nullable Pose<Tracker, T> offArm;

    static HeldTool<Frame.Drill> drill(
            Room room, Pose<Tracker, Frame.Drill> start, Vec3 goalInTracker, BenchSettings settings, OfTool errors) {
        return setUp(DRILL, room, start, goalInTracker, settings, errors);
    }

    /** The probe has no force sensor to compensate with, so its arm is in position mode. */
    static HeldTool<Frame.Probe> probe(
            Room room, Pose<Tracker, Frame.Probe> start, BenchSettings settings, OfTool errors) {
        return setUp(PROBE, room, start, start.origin(), settings.with(CommandMode.POSITION), errors);
    }

    /** Stands the arm in the first place from which it reaches both its start and its goal. */
    private static <T extends Frame> HeldTool<T> setUp(
            Shape shape, Room room, Pose<Tracker, T> start, Vec3 goalInTracker, BenchSettings settings, OfTool errors) {
        ArmModel model = modelOf(shape.tool, settings);
        // Each seed has its own start, so the arm's habits need draw on no other part's stream.
        long seed = Math.round(1e6 * start.origin().norm());
        Pose<T, T> calibratedFromReal = errors.tool().pose();

        for (Pose<Tracker, Base> place : room.placesFor(shape.tool)) {
            Pose<Tracker, Base> trackerFromBase = place.times(errors.base().<Base>pose());
            Pose<Base, T> baseFromTool = trackerFromBase.inverse().times(start).times(calibratedFromReal.inverse());
            Pose<Base, Flange> atStart = flangeOf(shape, model, baseFromTool);
            Vec3 travel = trackerFromBase.inverse().rotate(goalInTracker.minus(start.origin()));
            var atGoal =
                    new Pose<Base, Flange>(atStart.rotation(), atStart.origin().plus(travel));
            Optional<double[]> joints = model.solve(atStart, model.readyPosture())
                    .filter(found -> hasRoom(model, found)
                            && model.solve(atGoal, found)
                                    .filter(there -> hasRoom(model, there))
                                    .isPresent());
            if (joints.isPresent()) {
                return of(shape, clamped(shape, model, place, baseFromTool), joints.get(), settings, errors, seed);
            }
        }
        throw new BadInputException("the simulated " + shape.tool.name().toLowerCase(Locale.ROOT)
                + " arm cannot reach its start; the screw must enter a prone patient from behind");
    }

    /** Returns the place from which an arm reaches all poses with most to spare, with the tool clamped to suit the first. */
    static <T extends Frame> Optional<Mounting<T>> mountingForAll(
            Tool tool, Room room, List<Pose<Tracker, T>> poses, BenchSettings settings) {
        ArmModel model = modelOf(tool, settings);
        Mounting<T> best = null;
        double bestSpare = SPARE_RADIANS;
        for (Pose<Tracker, Base> place : room.placesAround(tool)) {
            Mounting<T> mounting =
                    clamped(shapeOf(tool), model, place, place.inverse().times(poses.get(0)));
            double spare = Math.PI;
            for (int n = 0; n < poses.size() && spare > bestSpare; n++) {
                Optional<double[]> joints = model.solve(flangeAt(mounting, poses.get(n)), model.readyPosture());
                spare = Math.min(
                        spare, joints.map(found -> spareRadians(model, found)).orElse(0.0));
            }
            if (spare > bestSpare) {
                best = mounting;
                bestSpare = spare;
            }
        }
        return Optional.ofNullable(best);
    }

    /** Puts a tool whose arm stands already at a pose. */
    static <T extends Frame> HeldTool<T> placed(
            Tool tool, Mounting<T> calibrated, Pose<Tracker, T> start, BenchSettings settings, OfTool errors) {
        ArmModel model = modelOf(tool, settings);
        double[] joints = model.solve(flangeAt(withErrors(calibrated, errors), start), model.readyPosture())
                .orElseThrow(() -> new BadInputException("the simulated "
                        + tool.name().toLowerCase(Locale.ROOT) + " arm cannot reach its start. Try another seed."));
        return at(tool, calibrated, joints, settings, errors);
    }

    static <T extends Frame> HeldTool<T> at(
            Tool tool, Mounting<T> calibrated, double[] joints, BenchSettings settings, OfTool errors) {
        BenchSettings ofArm = tool == Tool.DRILL ? settings : settings.with(CommandMode.POSITION);
        return of(shapeOf(tool), calibrated, joints, ofArm, errors, Arrays.hashCode(joints));
    }

    private static <T extends Frame> HeldTool<T> of(
            Shape shape, Mounting<T> calibrated, double[] joints, BenchSettings settings, OfTool errors, long seed) {
        ArmModel model = modelOf(shape.tool, settings);
        return new HeldTool<>(
                calibrated,
                errors,
                model,
                new SimulatedArm(
                        model.spec(),
                        settings.mode(),
                        settings.dialect(),
                        joints,
                        shape.kilograms,
                        Vec3.Z.times(0.05),
                        settings.arms().settingsOf(shape.tool, errors.arm(), seed)));
    }

    private static Shape shapeOf(Tool tool) {
        return tool == Tool.DRILL ? DRILL : PROBE;
    }

    private static ArmModel modelOf(Tool tool, BenchSettings settings) {
        return new ArmModel(settings.arms().typeOf(tool).spec());
    }

    /** The tool is clamped at the roll that leaves the wrist nearest its ready posture. */
    private static Pose<Base, Flange> flangeOf(Shape shape, ArmModel model, Pose<Base, ?> baseFromTool) {
        Rotation ready = model.baseFromFlange(model.readyPosture()).rotation();
        return new Pose<>(
                Rotation.between(ready.apply(Vec3.Z), baseFromTool.rotate(shape.axis))
                        .times(ready),
                baseFromTool.apply(shape.axis.times(-shape.flangeMetres)));
    }

    private static <T extends Frame> Mounting<T> clamped(
            Shape shape, ArmModel model, Pose<Tracker, Base> place, Pose<Base, T> baseFromTool) {
        return new Mounting<>(
                place,
                flangeOf(shape, model, baseFromTool).inverse().times(baseFromTool),
                new Pose<T, Marker>(MARKER_TILT, shape.axis.times(-shape.markerMetres)).inverse());
    }

    private static <T extends Frame> Pose<Base, Flange> flangeAt(Mounting<T> mounting, Pose<Tracker, T> pose) {
        return mounting.trackerFromBase()
                .inverse()
                .times(pose)
                .times(mounting.flangeFromTool().inverse());
    }

    private static <T extends Frame> Mounting<T> withErrors(Mounting<T> calibrated, OfTool errors) {
        return new Mounting<>(
                calibrated.trackerFromBase().times(errors.base().<Base>pose()),
                calibrated.flangeFromTool().times(errors.tool().<T>pose()),
                calibrated.markerFromTool().times(errors.tool().<T>pose()));
    }

    /** Lining up still turns the tool by some degrees, so no joint may start near its limit, nor the elbow straight. */
    private static boolean hasRoom(ArmModel model, double[] joints) {
        return spareRadians(model, joints) > SPARE_RADIANS;
    }

    private static double spareRadians(ArmModel model, double[] joints) {
        return IntStream.range(0, joints.length)
                .mapToDouble(n -> model.usableRangeRadians(n) - Math.abs(joints[n]))
                .reduce(Math.abs(joints[ELBOW]) / 2, Math::min);
    }

    /** The errors go into the truth, and the calibrations keep their usual values, which so give no error away. */
    private HeldTool(Mounting<T> calibrated, OfTool errors, ArmModel model, SimulatedArm arm) {
        this.model = model;
        this.calibrated = calibrated;
        mounting = withErrors(calibrated, errors);
        this.arm = arm;
    }

    /** Returns what a laboratory would have measured. */
    Mounting<T> calibrated() {
        return calibrated;
    }

    Mounting<T> truly() {
        return mounting;
    }

    /** Guides the tool to a pose by hand. Returns false if the arm does not reach it. */
    boolean guideTo(Pose<Tracker, T> goal) {
        Optional<double[]> joints = model.solve(flangeAt(mounting, goal), arm.joints());
        joints.ifPresent(arm::jogTo);
        return joints.isPresent();
    }

    SimulatedArm arm() {
        return arm;
    }

    Pose<Tracker, T> trackerFromTool() {
        Pose<Tracker, T> clamped = offArm != null ? offArm : trackerFromFlange().times(mounting.flangeFromTool());
        return slip.norm() == 0 ? clamped : clamped.times(new Pose<T, T>(Rotation.IDENTITY, slip));
    }

    /** Takes the tool off its arm for good, and puts it here. */
    void holdAt(Pose<Tracker, T> pose) {
        offArm = pose;
    }

    /** Lets the tool and its marker slide in their clamp, to this place in the tool's own frame. */
    void slipTo(Vec3 metres) {
        slip = metres;
    }

    Pose<Tracker, Marker> trackerFromMarker() {
        return trackerFromTool().times(mounting.markerFromTool().inverse());
    }

    /** Moves the arm on under a load in the tool's frame, and returns that load in the flange's frame. */
    Load step(double seconds, Load onTool) {
        Pose<Flange, T> flangeFromTool = mounting.flangeFromTool();
        Load onFlange = new Load(Vec3.ZERO, flangeFromTool.rotate(onTool.torque()))
                .plus(flangeFromTool.rotate(onTool.force()), flangeFromTool.origin());
        Load inBase = onFlange.turnedBy(arm.baseFromFlange().rotation());
        arm.step(seconds, inBase.force(), inBase.torque());
        return onFlange;
    }

    private Pose<Tracker, Flange> trackerFromFlange() {
        return mounting.trackerFromBase().times(arm.baseFromFlange());
    }
}
