package org.sonodrill.evaluation.campaign;

import java.io.IOException;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * What this process holds on to.
 *
 * @param heapMb after a full collection
 * @param residentMb null where the system does not say
 */
record Footprint(
        double heapMb,
        double buffersMb,
        int threads,
        @Nullable Double residentMb) {
    private static final double MB = 1e6;

    static Footprint now() {
        // The first collection only queues what has a cleaner.
        ManagementFactory.getMemoryMXBean().gc();
        ManagementFactory.getMemoryMXBean().gc();
        long heap = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
        long buffers = ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
                .mapToLong(BufferPoolMXBean::getMemoryUsed)
                .sum();
        return new Footprint(
                (double) heap / MB,
                (double) buffers / MB,
                ManagementFactory.getThreadMXBean().getThreadCount(),
                resident());
    }

    private static @Nullable Double resident() {
        try {
            return Files.readAllLines(Path.of("/proc/self/status")).stream()
                    .filter(line -> line.startsWith("VmRSS:"))
                    .map(line -> Long.parseLong(line.replaceAll("\\D", "")) * 1024 / MB)
                    .findFirst()
                    .orElse(null);
        } catch (IOException notLinux) {
            return null;
        }
    }
}
