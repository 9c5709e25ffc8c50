package org.sonodrill.operation.patient;

import java.util.Optional;
import java.util.function.Consumer;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.files.OutputFolder;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.kit.Credentials;
import org.sonodrill.operation.ServiceSource;
import org.sonodrill.operation.bench.BenchSession;
import org.sonodrill.operation.bench.LiveBench;
import org.sonodrill.operation.bench.Rejection;
import org.sonodrill.operation.rig.Confirmation;
import org.sonodrill.operation.rig.Rig;
import org.sonodrill.operation.wiring.Site;
import org.sonodrill.study.report.Operation;

/** A patient on a rig. The operator confirms every move of the tools, and each screw's level and start. */
public final class RigWorkplace implements Workplace {
    private static final long POLL_NANOS = 25_000_000;

    /** Runs one screw's ordinary operation, with a supervision of its own. */
    public interface Drilling {
        Drilled drill(Turn turn, OutputFolder folder, Runnable beforeAnyStart) throws InterruptedException;
    }

    private final Rig rig;
    private final ServiceSource services;
    private final LiveClock clock;
    private final Confirmation confirmation;
    private final Consumer<String> say;
    private final Drilling drilling;
    private final PatientPose patient = new PatientPose();

    public RigWorkplace(
            Rig rig,
            ServiceSource services,
            LiveClock clock,
            Confirmation confirmation,
            Consumer<String> say,
            Drilling drilling) {
        this.rig = rig;
        this.services = services;
        this.clock = clock;
        this.confirmation = confirmation;
        this.say = say;
        this.drilling = drilling;
    }

    @Override
    public Arrival begin(Turn turn, boolean afterEarlierDrilling) throws InterruptedException {
        return afterEarlierDrilling
                ? byHand("This patient has been drilled before. Inspect the last hole, and take the drill out.", turn)
                : Arrival.BY_HAND;
    }

    @Override
    public Arrival move(Operation last, Turn turn) throws InterruptedException {
        Optional<Pose<Frame.Tracker, Frame.Patient>> found = patient.after(last);
        if (rig.probeHolder().isPassive()) {
            return byHand("No arm holds the probe.", turn);
        }
        if (found.isEmpty()) {
            return byHand("No registration has shown where the patient lies.", turn);
        }
        if (services instanceof ServiceSource.Served served
                && !served.credentials().equals(Credentials.NONE)) {
            return byHand("With TLS, only estimator-mpc may move the arms.", turn);
        }
        try (LiveBench bench = bench()) {
            new BenchSession(rig, bench, bench.guide(confirmation, say))
                    .transfer(last.plan(), turn.plan(), found.get());
            return Arrival.BY_ARMS;
        } catch (Rejection rejection) {
            return Arrival.failed(String.valueOf(rejection.getMessage()));
        }
    }

    private LiveBench bench() {
        return services instanceof ServiceSource.Served served
                ? new LiveBench(Site.at(served.addresses(), served.credentials(), clock))
                : new LiveBench(rig, clock);
    }

    private Arrival byHand(String why, Turn turn) throws InterruptedException {
        Confirmation.Question question = confirmation.ask(
                "the tools' places",
                why + " Both tools must be at " + turn.plan().level() + " "
                        + turn.plan().side()
                        + ", as its plan.png shows: place them by hand, or with 'sonodrill bench place'.",
                "placed");
        while (!question.isConfirmed()) {
            Optional<String> refusal = question.refusal();
            if (refusal.isPresent()) {
                return Arrival.failed(refusal.get());
            }
            clock.sleepUntil(clock.nowNanos() + POLL_NANOS);
        }
        return Arrival.BY_HAND;
    }

    @Override
    public Drilled drill(Turn turn, OutputFolder folder, Runnable beforeApproach) throws InterruptedException {
        return drilling.drill(turn, folder, beforeApproach);
    }
}
