package org.sonodrill.registration;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame.Drill;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Screw;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.registration.Locator.Located;
import org.sonodrill.v1.AcceptedFit;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.FitQuality;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.RegistrationSetup;

/**
 * Turns each bone surface of one operation into the drill's state in the screw frame, or into a reason why not. Earlier
 * frames tell the fit where to start, refine the speeds of sound, and expose jumps and lost contact; their poses are
 * not averaged in. Not thread-safe.
 */
public final class RegistrationCore {
    /** What the noise of two fits and of the tracker can put between two frames. */
    private static final double JUMP_METRES = 0.0012;

    /** Faster than breathing moves a vertebra. */
    private static final double MAX_METRES_PER_SECOND = 0.005;

    /** A longer gap excuses no more motion: the first frame after it is checked against the next instead. */
    private static final double MAX_GAP_SECONDS = 0.5;

    private final Spine spine;
    private final Locator locator;
    private final Pose<Patient, Screw> patientFromScrew;
    private final Vec3 entryInScrew;

    private @Nullable TimedPose lastAccepted;

    /** The last fit with no fault of its own, even if it was a jump. */
    private @Nullable TimedPose lastSound;

    private boolean lastFrameFailed;
    private SoundSpeeds speeds = SoundSpeeds.NOMINAL;
    private FitBaseline baseline = FitBaseline.UNKNOWN;

    private record TimedPose(Pose<Tracker, Screw> trackerFromScrew, long acquiredNanos) {}

    /** Throws IllegalArgumentException if the set-up is incomplete or contradicts itself. */
    public RegistrationCore(RegistrationSetup setup) {
        this(new Spine(setup), Messages.pose(setup.getPlannedPatientFromProbe()));
    }

    private RegistrationCore(Spine spine, Pose<Patient, Probe> plannedPatientFromProbe) {
        this(spine, new Locator(spine, plannedPatientFromProbe));
    }

    private RegistrationCore(Spine spine, Locator locator) {
        this.spine = spine;
        this.locator = locator;
        patientFromScrew = spine.patientFromScrew();
        entryInScrew = spine.entryInScrew();
    }

    /** Returns a core for the same patient that has seen no frame and expects the probe at this pose. It is cheap. */
    public RegistrationCore startingAt(Pose<Patient, Probe> plannedPatientFromProbe) {
        return new RegistrationCore(spine, plannedPatientFromProbe);
    }

    /** Returns a core that has seen what this one has, and goes its own way from here, on any thread. It is cheap. */
    public RegistrationCore copy() {
        var copy = new RegistrationCore(spine, locator.copy());
        copy.lastAccepted = lastAccepted;
        copy.lastSound = lastSound;
        copy.lastFrameFailed = lastFrameFailed;
        copy.speeds = speeds;
        copy.baseline = baseline;
        return copy;
    }

    /** The first frame, and one that follows a rejection, may need a search that takes far longer than the rest. */
    public Measurement measure(BoneSurface surface) {
        Measurement measurement = judge(surface)
                .setStamp(surface.getStamp())
                .setTools(surface.getTools())
                .build();
        lastFrameFailed = !measurement.hasAccepted();
        return measurement;
    }

    private Measurement.Builder judge(BoneSurface surface) {
        Measurement.Builder out = Measurement.newBuilder();
        SurfacePoints points;
        Pose<Tracker, Probe> trackerFromProbe;
        Pose<Tracker, Drill> trackerFromDrill;
        try {
            points = SurfacePoints.of(surface);
            trackerFromProbe = Messages.pose(surface.getTools().getTrackerFromProbe());
            trackerFromDrill = Messages.pose(surface.getTools().getTrackerFromDrill());
        } catch (IllegalArgumentException e) {
            return out.setRejection("malformed frame: " + e.getMessage());
        }
        if (points.count() < QualityGate.MIN_POINTS) {
            return out.setQuality(FitQuality.newBuilder().setPoints(points.count()))
                    .setRejection("empty view: only " + points.count() + " points of bone show");
        }
        long now = surface.getStamp().getAcquiredNs();
        Located located = locate(points, trackerFromProbe, now);
        out.setQuality(quality(located));
        Optional<String> fault = located.fault().or(() -> baseline.loss(located));
        if (fault.isPresent()) {
            return out.setRejection(fault.get());
        }
        TimedPose timedPose = timedPose(located.fit(), trackerFromProbe, now);
        Optional<String> jump = jump(lastSound, timedPose);
        boolean followsOn = jump.isEmpty() || jump(lastAccepted, timedPose).isEmpty();
        lastSound = timedPose;
        if (!followsOn) {
            return out.setRejection(jump.get());
        }
        lastAccepted = timedPose;
        speeds = located.fit().speeds();
        baseline = baseline.including(located);
        Pose<Screw, Drill> screwFromDrill = timedPose.trackerFromScrew.inverse().times(trackerFromDrill);
        return out.setAccepted(AcceptedFit.newBuilder()
                .setState(Messages.message(DrillState.of(screwFromDrill)))
                .setTrackerFromScrew(Messages.message(timedPose.trackerFromScrew))
                .setPatientFromProbe(Messages.message(located.fit().patientFromProbe())));
    }

    /** Starts from where the patient last lay in the room, so that a move of the probe does not lose them. */
    private Located locate(SurfacePoints points, Pose<Tracker, Probe> trackerFromProbe, long now) {
        if (lastAccepted == null) {
            return locator.search(points);
        }
        Fit fit = locator.follow(
                points,
                patientFromScrew.times(lastAccepted.trackerFromScrew.inverse()).times(trackerFromProbe),
                speeds);
        boolean stayed =
                jump(lastAccepted, timedPose(fit, trackerFromProbe, now)).isEmpty();
        Located followed = locator.checked(fit, stayed ? baseline.minAgreement() : QualityGate.MIN_AGREEMENT);
        boolean lost = lastFrameFailed && (followed.fault().isPresent() || !stayed);
        return lost ? locator.search(points) : followed;
    }

    private TimedPose timedPose(Fit fit, Pose<Tracker, Probe> trackerFromProbe, long now) {
        return new TimedPose(
                trackerFromProbe.times(fit.patientFromProbe().inverse()).times(patientFromScrew), now);
    }

    private Optional<String> jump(@Nullable TimedPose before, TimedPose after) {
        if (before == null) {
            return Optional.empty();
        }
        double seconds = Math.max(0, Math.min(MAX_GAP_SECONDS, (after.acquiredNanos - before.acquiredNanos) / 1e9));
        double moved = Math.max(
                before.trackerFromScrew.origin().distanceTo(after.trackerFromScrew.origin()),
                before.trackerFromScrew.apply(entryInScrew).distanceTo(after.trackerFromScrew.apply(entryInScrew)));
        return moved > JUMP_METRES + MAX_METRES_PER_SECOND * seconds
                ? QualityGate.say("jump: the vertebra seems to have moved %.1f mm since the last fit", 1000 * moved)
                : Optional.empty();
    }

    private static FitQuality quality(Located located) {
        Fit fit = located.fit();
        return FitQuality.newBuilder()
                .setPoints(fit.points().count())
                .setInliers(fit.inliers().cardinality())
                .setRmsM(fit.rmsMetres())
                .setAgreement(fit.agreement())
                .setFatSpeedExcess(fit.speeds().fat())
                .setMuscleSpeedExcess(fit.speeds().muscle())
                .setIterations(fit.iterations())
                .setPredictedErrorM(located.predictedErrorMetres())
                .build();
    }
}
