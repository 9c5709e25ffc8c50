package org.sonodrill.console;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.sonodrill.v1.ProcedureStatus;

/** Gets the last status to every browser before the server closes. A hidden tab does not poll, so it waits here. */
final class FinalStatus {
    /** Frees the thread of a tab that has been closed. One that is open asks again. */
    private static final Duration MAX_WAIT = Duration.ofSeconds(30);

    /** Three polls of a visible tab. */
    private static final Duration GRACE = Duration.ofMillis(300);

    private static final Duration MAX_DRAIN = Duration.ofSeconds(2);

    private @Nullable ProcedureStatus status;
    private boolean everOpened;
    private int openRequests;

    synchronized Optional<ProcedureStatus> get() {
        return Optional.ofNullable(status);
    }

    /** Waits for the last status, and says whether it has come. */
    synchronized boolean await() throws InterruptedException {
        waitUntil(() -> status != null, MAX_WAIT);
        return status != null;
    }

    synchronized void onRequest() {
        everOpened = true;
        openRequests++;
    }

    synchronized void onReplied() {
        openRequests--;
        notifyAll();
    }

    /** Returns once those who wait have been answered, and those who poll have had their turn. */
    synchronized void announce(ProcedureStatus last) throws InterruptedException {
        status = last;
        notifyAll();
        waitUntil(() -> !everOpened, GRACE);
        waitUntil(() -> openRequests == 0, MAX_DRAIN);
    }

    private void waitUntil(BooleanSupplier condition, Duration limit) throws InterruptedException {
        long deadline = System.nanoTime() + limit.toNanos();
        for (long left = limit.toNanos(); left > 0 && !condition.getAsBoolean(); left = deadline - System.nanoTime()) {
            NANOSECONDS.timedWait(this, left);
        }
    }
}
