package org.sonodrill.study.run;

import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import org.sonodrill.segmentation.BoneDetector;

/** Threads that work through numbered jobs, each thread with a detector of its own. */
public record Crew(int threads, Supplier<BoneDetector> detectors) {
    public Crew {
        if (threads < 1) {
            throw new IllegalArgumentException("a crew needs at least one thread, not " + threads);
        }
    }

    /** Does jobs 0 to count − 1. After a failure the jobs in hand are finished, and then it is thrown. */
    public void work(int count, ObjIntConsumer<BoneDetector> job) throws InterruptedException {
        var next = new AtomicInteger();
        Callable<Boolean> hand = () -> {
            try (BoneDetector detector = detectors.get()) {
                for (int n = next.getAndIncrement(); n < count; n = next.getAndIncrement()) {
                    job.accept(detector, n);
                }
                return true;
            } finally {
                next.set(count);
            }
        };
        ExecutorService pool = Executors.newFixedThreadPool(threads);
        try {
            List<Future<Boolean>> hands = pool.invokeAll(Collections.nCopies(Math.min(threads, count), hand));
            for (Future<Boolean> finished : hands) {
                finished.get();
            }
        } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e.getCause());
        } finally {
            next.set(count);
            pool.shutdown();
        }
    }

    /** Returns the words by which a noise model names the crew's detector. */
    public String perception() {
        try (BoneDetector detector = detectors.get()) {
            return detector.description();
        }
    }
}
