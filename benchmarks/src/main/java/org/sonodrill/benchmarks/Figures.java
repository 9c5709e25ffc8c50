package org.sonodrill.benchmarks;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;

/** Every benchmark writes its raw figures, as JSON, to the file that its first argument names. */
public final class Figures {
    private Figures() {}

    public static void write(String file, Object figures) throws IOException {
        new ObjectMapper()
                .setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
                .writeValue(new File(file), figures);
    }

    /** Returns this thread's CPU time. Reading it costs too much for work that takes microseconds. */
    public static double cpuSeconds() {
        return (double) ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() / 1e9;
    }

    public static double secondsSince(long monotonicNanos) {
        return (double) (System.nanoTime() - monotonicNanos) / 1e9;
    }
}
