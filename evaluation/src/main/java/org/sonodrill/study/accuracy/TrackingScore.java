package org.sonodrill.study.accuracy;

import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.registration.RegistrationCore;
import org.sonodrill.segmentation.DepthGate;
import org.sonodrill.segmentation.SegmentationCore;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.TrackedVolume;

/** The errors and the cost of following a breathing patient. */
final class TrackingScore {
    private final Samples pedicleMm = new Samples();
    private final Samples axisDeg = new Samples();
    private final Samples scatterMm = new Samples();
    private final Samples cpuMs = new Samples();
    private final Rejections rejections = new Rejections();
    private final Map<String, Integer> rejectionsByCase = new TreeMap<>();
    private int frames;

    /** Runs one breath through a core that has seen no frame yet. */
    void add(String caseName, SegmentationCore segmentation, RegistrationCore registration, List<Shot> breath) {
        List<Vec3> ahead = new ArrayList<>();
        DepthGate gate = DepthGate.OPEN;
        for (int n = 0; n < breath.size(); n++, frames++) {
            long start = cpuNanos();
            TrackedVolume frame = breath.get(n).volume();
            BoneSurface surface = segmentation.segment(frame, gate.windowsFor(frame.getVolume()));
            gate = gate.after(frame.getVolume(), surface);
            Measurement measurement = registration.measure(surface);
            if (n > 0) { // The first frame pays for the search, once in an operation.
                cpuMs.add((cpuNanos() - start) / 1e6);
            }
            if (measurement.hasAccepted()) {
                Shot.Miss miss = breath.get(n).missOf(measurement);
                pedicleMm.add(miss.pedicleMm());
                axisDeg.add(miss.axisDeg());
                ahead.add(miss.aheadMm());
            } else {
                rejections.add(measurement);
                rejectionsByCase.merge(caseName, 1, Integer::sum);
            }
        }
        if (ahead.size() > 1) {
            Vec3 mean = ahead.stream().reduce(Vec3.ZERO, Vec3::plus).times(1.0 / ahead.size());
            double squares =
                    ahead.stream().map(mean::minus).mapToDouble(d -> d.dot(d)).sum();
            scatterMm.add(Math.sqrt(squares / (2 * (ahead.size() - 1))));
        }
    }

    AccuracyReport.Tracking result() {
        return new AccuracyReport.Tracking(
                frames,
                pedicleMm.count(),
                pedicleMm.quantile(0.5),
                pedicleMm.quantile(0.95),
                pedicleMm.quantile(1),
                axisDeg.quantile(0.5),
                axisDeg.quantile(0.95),
                scatterMm.quantile(0.5),
                cpuMs.quantile(0.5),
                rejections.byReason(),
                new TreeMap<>(rejectionsByCase));
    }

    private static long cpuNanos() {
        return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    }
}
