package org.sonodrill.operation.run;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.v1.ProcedureStatus;

/** Who looks on at one live operation, and who decides. Set it up before the run; only {@link #stop} comes later. */
@API(status = API.Status.INTERNAL)
public final class Supervision {
    private final Consumer<ProcedureStatus> watcher;
    private final List<Attendant> attendants = new ArrayList<>();
    private final AtomicReference<@Nullable String> stopReason = new AtomicReference<>();
    private @Nullable BooleanSupplier gate;
    private volatile ProcedureStatus latest = ProcedureStatus.getDefaultInstance();
    private Consumer<String> lines = line -> {};
    private Runnable beforeAnyStart = () -> {};
    private boolean attended;
    private boolean abandons;
    private @Nullable DryRun dryRun;

    /** The watcher is told every status, on a gRPC thread. */
    public Supervision(Consumer<ProcedureStatus> watcher) {
        this.watcher = watcher;
    }

    public Supervision with(Attendant attendant) {
        attendants.add(attendant);
        return this;
    }

    /** Leaves Start and latched holds to a person, and after the end waits for a retraction or for {@link #stop}. */
    public Supervision attended(boolean byAPerson) {
        attended = byAPerson;
        return this;
    }

    /** Starts the drill only on a person's word. The gate is asked whenever the procedure is ready, and never waits. */
    public Supervision startingWhen(BooleanSupplier personSaysStart) {
        gate = personSaysStart;
        return this;
    }

    /** Gives up an earlier operation that the services still count as under way, which would otherwise refuse. */
    public Supervision abandoning(boolean anEarlierOperation) {
        abandons = anEarlierOperation;
        return this;
    }

    /** Has something done before anybody, at the page or here, can start the drill. If it throws, nothing moves. */
    public Supervision beforeAnyStart(Runnable action) {
        beforeAnyStart = action;
        return this;
    }

    /** Makes it a dry run, in which neither the operator nor any attendant can call for a motion. */
    public Supervision dry() {
        dryRun = new DryRun();
        return with(dryRun);
    }

    public Optional<DryRun> dryRun() {
        return Optional.ofNullable(dryRun);
    }

    /** Names who is given the lines of {@link #say}. */
    public Supervision sayingTo(Consumer<String> operator) {
        lines = operator;
        return this;
    }

    /** Tells the operator something about the run that no status shows. */
    public void say(String line) {
        lines.accept(line);
    }

    /** Ends the run from any thread. An operation that has not ended is aborted with this reason. */
    public void stop(String reason) {
        stopReason.compareAndSet(null, reason);
    }

    /** As {@link #stop}, for a reason that fails a dry run too. */
    void stopForFault(String reason) {
        dryRun().ifPresent(dry -> dry.onFault(reason));
        stop(reason);
    }

    public Optional<String> stopReason() {
        return Optional.ofNullable(stopReason.get());
    }

    /** Returns the newest status. If the controller was lost, that is the operator's own account of the end. */
    public ProcedureStatus latest() {
        return latest;
    }

    void tell(ProcedureStatus status) {
        latest = status;
        watcher.accept(status);
    }

    void clear() {
        beforeAnyStart.run();
        attendants.forEach(Attendant::cleared);
    }

    List<Attendant> attendants() {
        return attendants;
    }

    boolean isAttended() {
        return attended;
    }

    boolean mayStart() {
        return stopReason.get() == null && (gate == null ? !attended : gate.getAsBoolean());
    }

    boolean waitsForAPerson() {
        return attended || gate != null;
    }

    boolean abandons() {
        return abandons;
    }
}
