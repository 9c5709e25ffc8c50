package org.sonodrill.robot;

import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.sonodrill.v1.RobotHoldCause;

/** One operation's hold, which keeps its first reason. Any thread may set it, without waiting or allocating. */
final class Latch {
    record Reason(RobotHoldCause cause, String words) {}

    private final AtomicReference<@Nullable Reason> reason = new AtomicReference<>();
    private final AtomicLongArray countsByCause;

    Latch(AtomicLongArray countsByCause) {
        this.countsByCause = countsByCause;
    }

    void set(@Nullable Reason why) {
        if (why != null && reason.compareAndSet(null, why)) {
            countsByCause.incrementAndGet(why.cause().getNumber());
        }
    }

    @Nullable
    Reason reason() {
        return reason.get();
    }

    void clear() {
        reason.set(null);
    }
}
