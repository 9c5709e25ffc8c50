package org.sonodrill.simulator.arm;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/** The network between a controller and its client. It is perfect until it is disturbed. */
final class Cable {
    private record Delayed(long dueNanos, ByteBuffer datagram) {}

    private final PriorityQueue<Delayed> underWay = new PriorityQueue<>(Comparator.comparingLong(Delayed::dueNanos));
    private SplittableRandom random = new SplittableRandom(0);
    private double lossShare;
    private long jitterNanos;

    void disturb(double loss, Duration jitter, long seed) {
        if (!(loss >= 0 && loss <= 1) || jitter.isNegative()) {
            throw new IllegalArgumentException(
                    "the loss must lie in [0, 1] and the jitter must not be negative, but they are " + loss + " and "
                            + jitter);
        }
        lossShare = loss;
        jitterNanos = jitter.toNanos();
        random = new SplittableRandom(seed);
    }

    boolean loses() {
        return lossShare > 0 && random.nextDouble() < lossShare;
    }

    /** Hands an answer over at once, later or never. */
    void carry(ByteBuffer answer, long nowNanos, Consumer<ByteBuffer> receiver) {
        if (loses()) {
            return;
        }
        if (jitterNanos == 0) {
            receiver.accept(answer);
        } else {
            ByteBuffer copy = ByteBuffer.allocate(answer.remaining())
                    .put(answer.duplicate())
                    .flip();
            underWay.add(new Delayed(nowNanos + random.nextLong(jitterNanos), copy));
        }
    }

    void deliverDue(long nowNanos, Consumer<ByteBuffer> receiver) {
        while (!underWay.isEmpty() && underWay.element().dueNanos() <= nowNanos) {
            receiver.accept(underWay.remove().datagram());
        }
    }
}
