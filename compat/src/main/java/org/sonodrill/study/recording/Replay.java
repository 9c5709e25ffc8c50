package org.sonodrill.study.recording;

import java.nio.file.Path;
import org.sonodrill.segmentation.BoneDetector;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.recording.Replay}
 */
@Deprecated
public final class Replay {
    private Replay() {}

    public static Path locate(Path path) {
        return org.sonodrill.operation.recording.Replay.locate(path);
    }

    public static ReplayReport of(Path file, BoneDetector detector) {
        var report = org.sonodrill.operation.recording.Replay.of(file, detector);
        var difference = report.difference();
        return new ReplayReport(
                report.commands(),
                report.fits(),
                report.segmentations(),
                difference == null ? null : released(difference),
                report.gaps().stream().map(Replay::released).toList(),
                report.finished(),
                report.notes());
    }

    private static ReplayReport.Finding released(org.sonodrill.operation.recording.ReplayReport.Finding finding) {
        return new ReplayReport.Finding(finding.where(), finding.atSeconds(), finding.what());
    }
}
