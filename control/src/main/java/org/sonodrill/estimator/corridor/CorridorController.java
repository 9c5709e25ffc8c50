package org.sonodrill.estimator.corridor;

import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.sonodrill.control.DrillController.Order;
import org.sonodrill.estimator.control.LineUp;
import org.sonodrill.estimator.noise.Gauge;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.v1.VoidCause;

/**
 * Takes the drill along its plan's line, carried by the estimated bone. The arm's own offset is learnt on the way in
 * and then frozen, so that in bone nothing pushes the drill sideways against its hole. One thread owns it.
 */
public final class CorridorController {
    private static final double ARM_OFFSET_GAIN = 0.02;

    /** After this long the arm is back on its path, and a deviation means something again. */
    private static final double SETTLING_SECONDS = 0.6;

    /** By then the mean offset is known, and the arm has taken it up. */
    private static final int ARM_LEARNING_FRAMES = 15;

    /** The force answers late, and takes a while to die away. */
    private static final int THRUST_LAG_FRAMES = 3;

    private static final DrillState ZERO = new DrillState(Vec3.ZERO, 0, 0);

    /** The size of the force on the drill, and what a sensor says of it in the drill's frame, if there is one. */
    record Load(double newtons, @Nullable Vec3 sensed) {
        static final Load NONE = new Load(0, null);
    }

    /** What one frame shows. */
    public record Sighting(long acquiredNanos, Pose<Frame.Tracker, Frame.Screw> trackerFromScrew, Axis drill) {}

    /**
     * The drill in the screw frame when a frame was acquired, and what was then decided.
     *
     * @param nextNominal where the nominal state is to be one period from now
     * @param armError the tracked drill less its commanded pose
     */
    public record Report(
            DrillState measured,
            DrillState estimate,
            DrillState nominal,
            DrillState nextNominal,
            DrillState armError,
            DrillState tubeLow,
            DrillState tubeHigh) {}

    /**
     * What a step decided.
     *
     * @param report null while the drill lines up
     * @param contradiction present if the feed must stop, because the noise model no longer describes the operation
     */
    public record Command(Axis target, @Nullable Report report, Optional<String> contradiction) {}

    private final RunningCertificate certificate;
    private final CertificateInputs inputs;
    private final BoneEstimate bone;
    private final Monitor monitor;
    private final SpeedWatch speed;
    private final NominalDepth feed;
    private final BreathingDepthLimit depthLimit;
    private final @Nullable ThrustWatch thrust;
    private final long startNanos;
    private CertifiedPlan plan;
    private Tube tube;
    private Commands commands;
    private LineUp lineUp;

    /** The plan's, unless a shielded controller has chosen another. */
    private DrillState line;

    /** The deepest that a shielded controller wants the tip. */
    private double wantedMetres = Double.POSITIVE_INFINITY;

    /** How many more frames may show the thrust of a feed that such a controller has stopped. */
    private int framesOfThrust;

    /** What is left of the way back to the line, of a drill that has yielded. */
    private DrillState offLine = ZERO;

    private boolean returning;
    private long lastAcquiredNanos;
    private int framesToSettle;
    private Axis armOffset = Axis.ZERO;
    private int armOffsetFrames;
    private int wallsPassed;
    private double wallMarginMetres = Double.POSITIVE_INFINITY;

    /** Throws IllegalArgumentException if the plan refuses the operation. */
    @SuppressWarnings("deprecation")
    public CorridorController(Charter charter, Sighting start) {
        this(charter.plan, start);
    }

    CorridorController(CertifiedPlan plan, Sighting start) {
        plan.refusal().ifPresent(reason -> {
            throw new IllegalArgumentException(reason);
        });
        this.plan = plan;
        certificate = new RunningCertificate(plan, start.trackerFromScrew);
        inputs = plan.inputs;
        tube = plan.tube;
        line = plan.line;
        bone = new BoneEstimate(inputs, tube.isForPrediction());
        bone.update(start.trackerFromScrew, 0);
        monitor = new Monitor(tube);
        speed = new SpeedWatch(tube);
        DrillState state = start.drill.in(start.trackerFromScrew).minus(tube.bias());
        commands = new Commands(new Commands.Point(state, start.drill), inputs.periodSeconds());
        lineUp = new LineUp(state.minus(besideTheLineAt(state.tip().x())), inputs.periodSeconds());
        feed = new NominalDepth(inputs, tube, state.tip().x());
        depthLimit = new BreathingDepthLimit(inputs, bone.after(0));
        thrust = plan.thrustWatch().orElse(null);
        startNanos = start.acquiredNanos;
        lastAcquiredNanos = startNanos;
    }

    /** Takes one step, whose target is sent at the given instant. Without {@code advance} it only follows the bone. */
    public Command next(Sighting seen, long nowNanos, boolean advance) {
        return next(seen, nowNanos, advance ? Order.FEED : Order.HOLD, false, Load.NONE);
    }

    Command next(Sighting seen, long nowNanos, Order order, boolean unsteered, Load load) {
        double sinceLastSeconds = (double) (seen.acquiredNanos - lastAcquiredNanos) / 1e9;
        // An arm that was left alone for longer has yielded, and takes a while to come back.
        boolean yielded =
                unsteered || sinceLastSeconds > inputs.periodSeconds() + CertificateInputs.STIFF_AND_BLIND_SECONDS;
        framesToSettle = yielded
                ? settlingFrames()
                : Math.max(sinceLastSeconds > 1.5 * inputs.periodSeconds() ? 2 : 0, framesToSettle - 1);
        bone.update(seen.trackerFromScrew, sinceLastSeconds);
        Pose<Frame.Tracker, Frame.Screw> trackerFromScrew = bone.after(0);
        DrillState tracked = seen.drill.in(trackerFromScrew);
        if (yielded && inputs.uses(Ablation.WAY_BACK)) {
            restartFrom(seen.drill, tracked.minus(tube.bias()));
        }
        returning &= framesToSettle > 0;
        Commands.Point then = commands.at(seen.acquiredNanos);
        boolean linedUp = lineUp.isDone();
        Optional<String> contradiction = watchBreathing(seen, load);
        Optional<String> deviation = watchDeviation(seen, then, tracked);
        if (contradiction.isEmpty() && deviation.isPresent()) {
            contradiction = Optional.of("the measurements contradict the noise model: " + deviation.get());
            certificate.declareVoid(VoidCause.VOID_CAUSE_DOUBT, contradiction.get());
        }

        if (contradiction.isEmpty()) {
            contradiction = watchThrust(tracked.minus(tube.bias()), load);
        }
        feed.onForce(load.sensed);
        Pose<Frame.Tracker, Frame.Screw> expected =
                bone.after((double) (nowNanos - seen.acquiredNanos) / 1e9 + inputs.periodSeconds());
        double deepestMetres = depthLimit.limitMetres(trackerFromScrew, expected, feed.xMetres(), feed.goalMetres());
        boolean isBack = offLine.equals(ZERO);
        offLine = LineUp.towardsAxis(offLine, inputs.periodSeconds());
        if (order == Order.RETRACT) {
            feed.retract();
        } else if (linedUp) {
            feed.step(
                    (double) (nowNanos - startNanos) / 1e9,
                    order == Order.FEED
                            && isBack
                            && framesToSettle <= 1
                            && !monitor.isBeyondBound()
                            && contradiction.isEmpty()
                            && isTimely(nowNanos),
                    (certificate.hasWatchedABreath() || !inputs.uses(Ablation.BREATHING)) && knowsArm(),
                    Math.min(
                            inputs.uses(Ablation.HEADROOM) ? deepestMetres : 0,
                            Math.max(feed.xMetres(), wantedMetres)));
        } else if (order == Order.FEED) {
            lineUp.advance();
        }
        lastAcquiredNanos = seen.acquiredNanos;

        DrillState nominal = nominal();
        DrillState sent = isBack ? nominal : nominal.plus(offLine);
        Axis aimed = Axis.of(expected, sent.plus(tube.bias())).minus(armOffset);
        var target = new Axis(aimed.tip(), aimed.direction().unit());
        commands.add(nowNanos, new Commands.Point(nominal, target));
        return new Command(target, linedUp ? report(seen, then, tracked, nominal) : null, contradiction);
    }

    /** The way back begins where the drill is found: along the line by the usual feed, and across it at a glide. */
    private void restartFrom(Axis drill, DrillState found) {
        feed.restartAt(found.tip().x());
        depthLimit.restartAt(bone.after(0));
        offLine = found.minus(nominal());
        returning = true;
        commands = new Commands(new Commands.Point(nominal(), drill.minus(armOffset)), inputs.periodSeconds());
    }

    private Optional<String> watchBreathing(Sighting seen, Load load) {
        if (!inputs.uses(Ablation.BREATHING)) {
            return Optional.empty();
        }
        long fitBeganNanos = seen.acquiredNanos - Math.round(1e9 * BreathingMeter.FIT_SECONDS);
        Optional<String> contradiction = certificate.observe(
                (double) (seen.acquiredNanos - startNanos) / 1e9,
                seen.trackerFromScrew,
                feed.hasCut(),
                commands.deepestSince(fitBeganNanos),
                load.newtons);
        if (!certificate.plan().equals(plan)) {
            plan = certificate.plan();
            tube = plan.tube;
            feed.keepTo(tube);
            monitor.keepTo(tube);
            wallsPassed = 0;
            wallMarginMetres = Double.POSITIVE_INFINITY;
        }
        return contradiction;
    }

    private Optional<String> watchThrust(DrillState found, Load load) {
        // Stop and go would otherwise cut bone with an impulse that nobody has counted.
        boolean lagging = wantedMetres < Double.POSITIVE_INFINITY && framesOfThrust > 0 && !feed.isLeaving();
        framesOfThrust = feed.isAdvancing() ? THRUST_LAG_FRAMES : Math.max(0, framesOfThrust - 1);
        if (thrust == null || load.sensed == null || !(feed.isAdvancing() || lagging)) {
            return Optional.empty();
        }
        Optional<String> objection =
                thrust.observe(found.tip().x() + inputs.screwLengthMetres(), -load.sensed.x(), inputs.periodSeconds());
        certificate.onFirstContact(thrust.firstContactMetres());
        objection.ifPresent(why -> certificate.declareVoid(VoidCause.VOID_CAUSE_THRUST, why));
        return objection;
    }

    /** Learns the arm's offset before the bone, and says what contradicts the noise model. */
    private Optional<String> watchDeviation(Sighting seen, Commands.Point then, DrillState tracked) {
        double pastEntry = then.nominal().tip().x() + inputs.screwLengthMetres();
        Optional<String> beyondLimit = Optional.empty();
        if (lineUp.isDone() && framesToSettle == 0) {
            DrillState measured = seen.drill.in(seen.trackerFromScrew);
            if (knowsArm()) {
                monitor.observe(measured.minus(tube.bias()).minus(then.nominal()), pastEntry, feed.isLeaving());
            }
            if (!feed.mayBeInBone()) {
                armOffset = armOffset.towards(
                        seen.drill.minus(then.commanded()), Math.max(ARM_OFFSET_GAIN, 1.0 / ++armOffsetFrames));
            }
        } else {
            monitor.skip();
        }
        if (returning) {
            DrillState found = tracked.minus(tube.bias());
            double x = found.tip().x();
            beyondLimit = HardLimits.ofYielded(
                    tube.measurable(),
                    found.minus(besideTheLineAt(x)),
                    x + inputs.screwLengthMetres(),
                    x - feed.goalMetres());
        } else if (feed.mayBeInBone()) {
            DrillState commanded = then.commanded().plus(armOffset).in(bone.after(0));
            beyondLimit = HardLimits.ofArm(tube, tracked.minus(commanded), pastEntry, feed.isLeaving());
        }
        Optional<String> tooFast = inputs.uses(Ablation.BREATHING)
                ? Optional.empty()
                : speed.observe(seen.acquiredNanos, seen.trackerFromScrew.apply(inputs.entryInScrew()));
        return tooFast.isPresent() ? tooFast : beyondLimit.or(monitor::contradiction);
    }

    private Report report(Sighting seen, Commands.Point then, DrillState tracked, DrillState nominal) {
        // Nothing constrains the drill before the corridor, so the tube shown there is that of its first section.
        double pastEntry = Math.max(
                Gauge.STATIONS_PAST_ENTRY_METRES.get(0), then.nominal().tip().x() + inputs.screwLengthMetres());
        return new Report(
                seen.drill.in(seen.trackerFromScrew),
                tracked.minus(tube.bias()),
                then.nominal(),
                nominal,
                tracked.minus(then.commanded().in(bone.after(0))),
                ZERO.minus(extent(tube.behindMetres(), Gauge.SIDES / 2, pastEntry)),
                extent(aheadMetres(), 0, pastEntry));
    }

    RunningCertificate certificate() {
        return certificate;
    }

    /** Lines up anew, for another line and at another depth. It is for a drill that is still above the skin. */
    void aim(DrillState other, double xMetres) {
        DrillState now = nominal();
        line = other;
        feed.restartAt(xMetres);
        Vec3 along =
                new Vec3(1, now.phi(), now.theta()).times(xMetres - now.tip().x());
        lineUp = new LineUp(
                now.plus(new DrillState(along, 0, 0)).minus(besideTheLineAt(xMetres)), inputs.periodSeconds());
    }

    /** Lets the next steps feed no deeper than this. */
    void feedNoDeeperThan(double xMetres) {
        wantedMetres = xMetres;
    }

    NominalDepth feed() {
        return feed;
    }

    /** Starts the estimate and the monitor afresh, since the patient may have moved in a hold. */
    public void resume() {
        bone.forget();
        monitor.forget();
        speed.forget();
        certificate.restart();
        framesToSettle = settlingFrames();
    }

    public boolean hasArrived() {
        return feed.hasArrived();
    }

    public boolean isInBone() {
        return feed.xMetres() >= -inputs.screwLengthMetres();
    }

    /** Returns what is left between the front of the tube and the planned tip's plane. */
    public double depthMarginMetres() {
        return -feed.xMetres() - aheadMetres();
    }

    /** Returns what is left between the tube and the nearest wall that the shaft has reached, if it has reached one. */
    public OptionalDouble wallMarginMetres() {
        var walls = plan.walls.all();
        while (wallsPassed < walls.size() && walls.get(wallsPassed).xMetres() <= feed.xMetres() + aheadMetres()) {
            wallMarginMetres =
                    Math.min(wallMarginMetres, walls.get(wallsPassed++).spareMetres(line));
        }
        return wallsPassed == 0 ? OptionalDouble.empty() : OptionalDouble.of(wallMarginMetres);
    }

    /** Until it does, the drill keeps out of the bone. */
    private boolean knowsArm() {
        return !inputs.mechanics().learnsArmFirst() || armOffsetFrames >= ARM_LEARNING_FRAMES || feed.hasCut();
    }

    private int settlingFrames() {
        return 1 + (int) Math.ceil(SETTLING_SECONDS / inputs.periodSeconds());
    }

    /** Says whether the arm has gone by the last frame for no longer than the tube allows. */
    private boolean isTimely(long nowNanos) {
        return (double) (nowNanos - lastAcquiredNanos) / 1e9
                <= inputs.latencySeconds() + inputs.periodSeconds() + CertificateInputs.STIFF_AND_BLIND_SECONDS;
    }

    private double aheadMetres() {
        return feed.isInFinalStretch() ? tube.aheadBrieflyMetres() : tube.aheadMetres();
    }

    DrillState nominal() {
        DrillState left = lineUp.state();
        return new DrillState(
                        new Vec3(feed.xMetres(), left.tip().y(), left.tip().z()), left.theta(), left.phi())
                .plus(besideTheLineAt(feed.xMetres()));
    }

    private DrillState besideTheLineAt(double xMetres) {
        return new DrillState(
                line.tip().plus(new Vec3(0, line.phi(), line.theta()).times(xMetres)), line.theta(), line.phi());
    }

    private DrillState extent(double alongMetres, int sideOfY, double pastEntryMetres) {
        int sideOfZ = sideOfY + Gauge.SIDES / 4;
        return new DrillState(
                new Vec3(
                        alongMetres,
                        tube.sidewaysMetres(sideOfY, pastEntryMetres),
                        tube.sidewaysMetres(sideOfZ, pastEntryMetres)),
                tube.tiltRadians(sideOfZ),
                tube.tiltRadians(sideOfY));
    }
}
