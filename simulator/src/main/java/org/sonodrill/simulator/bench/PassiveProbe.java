package org.sonodrill.simulator.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame.Drill;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

/**
 * A probe with no arm: it sits in a holder that creeps, and a person with an unsteady hand sweeps it when asked. The
 * sizes are our choice, not measurements. Any thread may ask; the rest belongs to the bench's.
 */
@API(status = API.Status.INTERNAL)
public final class PassiveProbe {
    /** The share of the breath's lift that a hand on the skin follows. */
    private static final double RIDE = 0.7;

    private static final double GRIP_SECONDS = 0.4;
    private static final double CREEP_METRES = 0.0005;
    private static final double CREEP_RADIANS = Math.toRadians(0.3);
    private static final double CREEP_SECONDS = 20;
    private static final double NUDGE_METRES = 0.002;

    /** The person has this long to see what the last move has done, before being asked for room again. */
    private static final double SETTLE_SECONDS = 2;

    private static final double FIRST_UNASKED_SECONDS = 15;
    private static final double NEXT_UNASKED_SECONDS = 60;

    /** One sine of the hand's unsteadiness, in the probe's axes. */
    private record Wave(Vec3 metres, Vec3 radians, double hertz, double phase) {}

    private final Scene scene;
    private final double pressMetres;
    private final Pose<Patient, Drill> waiting;
    private final Pose<Tracker, Patient> trackerFromLying;
    private final SplittableRandom random;
    private final List<Wave> waves = new ArrayList<>();
    private final Pose<Probe, Probe> creep;
    private volatile boolean sweepAsked;
    private volatile boolean roomAsked;
    private volatile boolean unasked;
    private Pose<Patient, Probe> seat;
    private @Nullable HandRound round;
    private boolean swept;
    private double seconds;
    private double pickedUpSeconds;
    private double lockedSeconds;
    private double unaskedSeconds = Double.POSITIVE_INFINITY;

    /** The scene is pressed in already, by so much, and its views are not. */
    PassiveProbe(Scene scene, double pressMetres, Placing placing, Pose<Tracker, Patient> trackerFromLying, long seed) {
        this.scene = scene;
        this.pressMetres = pressMetres;
        this.trackerFromLying = trackerFromLying;
        waiting = placing.patientFromDrill();
        seat = placing.patientFromProbe();
        random = new SplittableRandom(seed ^ "passive probe".hashCode()).split();
        for (int n = 0; n < 4; n++) {
            // Tremor, slow wandering, and pressure. Four sines have √2 times the rms of one's amplitude.
            addWave(Draws.gaussian(random, 0.00012), Draws.gaussian(random, Math.toRadians(0.08)), 6, 12);
            addWave(Draws.gaussian(random, 0.0004), Draws.gaussian(random, Math.toRadians(0.3)), 0.1, 0.8);
            addWave(Vec3.Z.times(0.0003), Vec3.ZERO, 0.1, 0.6);
        }
        creep = new Pose<>(Rotation.exp(Draws.gaussian(random, CREEP_RADIANS)), Draws.gaussian(random, CREEP_METRES));
    }

    private void addWave(Vec3 metres, Vec3 radians, double minHertz, double maxHertz) {
        waves.add(new Wave(metres, radians, random.nextDouble(minHertz, maxHertz), random.nextDouble(2 * Math.PI)));
    }

    /** Has the person make the round of the planned views, once. */
    public void askToSweep() {
        sweepAsked = true;
    }

    /** Has the person move the holder a little away from the drill. */
    public void askForRoom() {
        roomAsked = true;
    }

    /** For a person who sees no screen: they sweep soon after the arm is first answered, and again until it moves. */
    public void sweepUnasked() {
        unasked = true;
    }

    void onArmAnswered() {
        if (unasked && Double.isInfinite(unaskedSeconds)) {
            unaskedSeconds = seconds + FIRST_UNASKED_SECONDS;
        }
    }

    void onDrillUnderWay() {
        unasked = false;
    }

    /** Returns where the probe is, a step later. */
    Pose<Tracker, Probe> step(double stepSeconds, Pose<Tracker, Patient> trackerFromBreathing) {
        seconds += stepSeconds;
        if (round == null) {
            decide();
        }
        if (round != null && seconds - pickedUpSeconds >= round.seconds()) {
            round = null;
            lockedSeconds = seconds;
            unaskedSeconds = seconds + NEXT_UNASKED_SECONDS;
        }
        if (round == null) {
            return trackerFromLying.times(inHolder());
        }
        double held = seconds - pickedUpSeconds;
        double grip = Math.min(1, Math.min(held, round.seconds() - held) / GRIP_SECONDS);
        return trackerFromLying
                .towards(trackerFromBreathing, RIDE * grip)
                .times(round.at(held))
                .times(unsteadiness(grip));
    }

    private void decide() {
        if ((sweepAsked && !swept) || (unasked && seconds >= unaskedSeconds)) {
            HandRound next = pickUp();
            scene.sweepViews().forEach(view -> next.visit(view, pressMetres));
            if (!swept) {
                seat = next.drawSeat(scene.screw().patientFromScrew().times(Pose.identity()));
            }
            next.endAt(seat);
            swept = true;
        } else if (roomAsked && seconds - lockedSeconds > SETTLE_SECONDS) {
            HandRound next = pickUp();
            seat = new Pose<>(
                    seat.rotation(),
                    seat.origin().plus(next.awayFromDrill(seat.origin()).times(NUDGE_METRES)));
            next.endAt(seat);
        }
        roomAsked = false;
    }

    private HandRound pickUp() {
        pickedUpSeconds = seconds;
        round = new HandRound(inHolder(), scene.plannedPatientFromProbe(), waiting, random);
        return round;
    }

    private Pose<Patient, Probe> inHolder() {
        return seat.towards(seat.times(creep), -Math.expm1((lockedSeconds - seconds) / CREEP_SECONDS));
    }

    private Pose<Probe, Probe> unsteadiness(double share) {
        Vec3 metres = Vec3.ZERO;
        Vec3 radians = Vec3.ZERO;
        for (Wave wave : waves) {
            double size = share * Math.sin(2 * Math.PI * wave.hertz * seconds + wave.phase);
            metres = metres.plus(wave.metres.times(size));
            radians = radians.plus(wave.radians.times(size));
        }
        return new Pose<>(Rotation.exp(radians), metres);
    }
}
