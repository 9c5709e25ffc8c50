package org.sonodrill.simulator.live;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.apiguardian.api.API;
import org.sonodrill.clock.Pace;
import org.sonodrill.hardware.Timings;
import org.sonodrill.simulator.bench.Bench;
import org.sonodrill.simulator.bench.Tool;
import org.sonodrill.simulator.fault.Fault;
import org.sonodrill.simulator.fault.FaultSchedule;

/**
 * Slows a paced clock to what this machine can do. Time passes only as fast as the bench is simulated, more slowly
 * while a frame is being worked on, and not at all while a frame or an FRI reply is overdue. So a busy machine looks
 * like no fault to the services. An injected fault still does, since what it holds up is soon given up.
 *
 * <p>All but the two getters belong to the bench's thread.
 */
@API(status = API.Status.INTERNAL)
public final class Pacer {
    /** The clock may run this far ahead of the bench, so that an idle machine loses no time to waking up. */
    private static final long LEAD_NANOS = Duration.ofMillis(20).toNanos();

    private static final Duration MAX_FRAME_WAIT = Duration.ofSeconds(4);
    private static final Duration MAX_REPLY_WAIT = Duration.ofSeconds(1);
    private static final long POLL_NANOS = 500_000;
    private static final long NOT_YET = Long.MIN_VALUE;

    /** A timestamp is rounded on its way. */
    private static final long STAMP_TOLERANCE_NANOS = 1_000_000;

    private final Pace pace;
    private final FaultSchedule faults;
    private final LongSupplier newestProcessedNanos;
    private final long latencyNanos;

    /** Up to this age a frame waits for its poses and for the scanner's delay, which only passing time can bring. */
    private final long unhurriedNanos;

    private final Deque<Long> framesUnderWay = new ArrayDeque<>();
    private final Set<Tool> unanswered = EnumSet.noneOf(Tool.class);
    private final Wait frames = new Wait(MAX_FRAME_WAIT);
    private final Wait replies = new Wait(MAX_REPLY_WAIT);
    private final AtomicLong lostInVainNanos = new AtomicLong();
    private final AtomicLong simulatedNanos = new AtomicLong();
    private long oldestSinceNanos = NOT_YET;
    private long usualFrameNanos;
    private int faultsGone;

    /** The first frame after this instant is waited for afresh. */
    private long faultGoneNanos = Long.MAX_VALUE;

    /** The supplier gives the acquisition time of the newest frame that the last of the services has dealt with. */
    public Pacer(Pace pace, Bench bench, LongSupplier newestProcessedNanos) {
        this.pace = pace;
        this.newestProcessedNanos = newestProcessedNanos;
        faults = bench.faults();
        latencyNanos = Math.max(bench.timing().latency().toNanos(), Timings.USUAL_LATENCY.toNanos());
        unhurriedNanos = Math.max(bench.timing().heldBack().toNanos(), LEAD_NANOS);
    }

    /** Returns how long the clock has waited for the machine, and not for something that never came. */
    public Duration lost() {
        return Duration.ofNanos(Math.max(0, pace.lostNanos() - lostInVainNanos.get()));
    }

    /** Returns the share of real time that the machine has managed so far. */
    public double meanRate() {
        double simulated = (double) simulatedNanos.get();
        return simulated == 0 ? 1 : simulated / (simulated + (double) lost().toNanos());
    }

    void onFrame(long acquiredNanos) {
        framesUnderWay.add(acquiredNanos);
    }

    void onDatagram(Tool arm) {
        unanswered.add(arm);
    }

    void onReply(Tool arm) {
        unanswered.remove(arm);
    }

    /** Lets the clock reach the end of the bench's next step. */
    void allow(long fromNanos, long toNanos) {
        simulatedNanos.addAndGet(toNanos - fromNanos);
        pace.allowUntil(toNanos + LEAD_NANOS);
    }

    /** Returns once the services have done what they would have done by now on a machine of their own. */
    void awaitServices(long nowNanos, Runnable receiveReplies) {
        int begun = 0;
        int gone = 0;
        for (Fault fault : faults.faults()) {
            long onset = faults.onsetNanos(fault).orElse(Long.MAX_VALUE);
            begun += onset <= nowNanos ? 1 : 0;
            gone += onset <= nowNanos && (double) (nowNanos - onset) / 1e9 > fault.forSeconds() ? 1 : 0;
        }
        if (gone > faultsGone) {
            faultsGone = gone;
            faultGoneNanos = nowNanos;
            replies.misses = 0;
        }
        boolean faulty = begun > 0;
        if (!unanswered.isEmpty()) {
            replies.until(faulty, () -> {
                receiveReplies.run();
                return unanswered.isEmpty();
            });
            unanswered.clear();
        }
        while (!framesUnderWay.isEmpty() && awaitOldestFrame(nowNanos, faulty)) {
            framesUnderWay.remove();
            oldestSinceNanos = NOT_YET;
        }
    }

    /** Spreads the real time that a frame usually takes over its latency. Says whether it has come or is given up. */
    private boolean awaitOldestFrame(long nowNanos, boolean faulty) {
        long acquiredNanos = framesUnderWay.element();
        double spent = (double) (nowNanos - acquiredNanos - unhurriedNanos) / (double) (latencyNanos - unhurriedNanos);
        if (spent < 0) {
            return false;
        }
        oldestSinceNanos = oldestSinceNanos == NOT_YET ? System.nanoTime() : oldestSinceNanos;
        BooleanSupplier hasCome = () -> newestProcessedNanos.getAsLong() >= acquiredNanos - STAMP_TOLERANCE_NANOS;
        // While frames are missing this is all the time they get, and it must do for one that comes again.
        boolean missing = frames.misses > 0;
        long fairNanos = (long) (Math.min(spent, 1) * (double) usualFrameNanos * (missing ? 2 : 1));
        long lostBefore = pace.lostNanos();
        while (!hasCome.getAsBoolean() && System.nanoTime() - oldestSinceNanos < fairNanos) {
            LockSupport.parkNanos(POLL_NANOS);
        }
        if (missing) {
            lostInVainNanos.addAndGet(pace.lostNanos() - lostBefore);
        }
        if (spent < 1 && !hasCome.getAsBoolean()) {
            return false;
        }
        if (acquiredNanos > faultGoneNanos) {
            faultGoneNanos = Long.MAX_VALUE;
            frames.misses = 0;
        }
        frames.until(faulty, hasCome);
        if (frames.misses == 0) {
            usualFrameNanos = averaged(usualFrameNanos, System.nanoTime() - oldestSinceNanos);
        }
        return true;
    }

    private static long averaged(long usualNanos, long latestNanos) {
        return usualNanos + (latestNanos - usualNanos) / 8;
    }

    void release() {
        pace.allowUntil(Long.MAX_VALUE);
    }

    /** Waits in real time for one kind of thing, and less each time that it fails to come. */
    private final class Wait {
        private final long maxNanos;
        private long usualNanos;
        private int misses;

        Wait(Duration max) {
            maxNanos = max.toNanos();
        }

        void until(boolean faulty, BooleanSupplier hasCome) {
            long lostBefore = pace.lostNanos();
            long started = System.nanoTime();
            long limit = Math.max(3 * usualNanos, timeoutNanos(faulty));
            while (!hasCome.getAsBoolean()) {
                if (System.nanoTime() - started >= limit) {
                    misses++;
                    lostInVainNanos.addAndGet(pace.lostNanos() - lostBefore);
                    return;
                }
                LockSupport.parkNanos(POLL_NANOS);
            }
            misses = 0;
            usualNanos = averaged(usualNanos, Math.min(System.nanoTime() - started, maxNanos / 3));
        }

        private long timeoutNanos(boolean faulty) {
            if (faulty) {
                return misses == 0 ? maxNanos / 4 : 0;
            }
            // Ever more seldom it waits in full again, in case the machine was only slower than the last wait allowed.
            boolean retry = misses >= 8 && Integer.bitCount(misses) == 1;
            return retry ? maxNanos : maxNanos >> Math.min(2 * misses, Long.SIZE - 1);
        }
    }
}
