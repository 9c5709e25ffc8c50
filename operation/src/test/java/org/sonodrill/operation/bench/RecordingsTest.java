package org.sonodrill.operation.bench;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.operation.bench.DrillFitsTest.assertRejected;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.files.BadInputException;
import org.sonodrill.formats.TransformFiles;
import org.sonodrill.geometry.Frame.Marker;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.testkit.SharedData;

class RecordingsTest {
    @TempDir
    Path folder;

    private static Path tank(String buffer) {
        return SharedData.path("data/calibration/WaterTankBottomTranslation" + buffer + "Buffer.igs.mha");
    }

    @Test
    void findsPlussLagInItsOwnRecordingAndFollowsAShiftOfItsClock() throws IOException {
        double lag =
                Recordings.timing(tank("Video"), tank("Tracker"), "Probe", null).trackerLagSeconds();
        // So far that the same motion, upside down, lies nearer to no lag.
        Path earlier = Files.writeString(
                folder.resolve("earlier.igs.mha"),
                Pattern.compile("(\\d_Timestamp = )(\\S+)")
                        .matcher(Files.readString(tank("Tracker"), StandardCharsets.ISO_8859_1))
                        .replaceAll(stamp -> stamp.group(1) + (Double.parseDouble(stamp.group(2)) - 0.25)));

        assertEquals(-0.0648, lag, 0.005);
        assertEquals(
                lag - 0.25,
                Recordings.timing(tank("Video"), earlier, "Probe", null).trackerLagSeconds(),
                0.003);
    }

    @Test
    void rejectsAMarkerThatDidNotMoveWithTheImages() {
        assertRejected("too little motion", () -> Recordings.timing(tank("Video"), tank("Tracker"), "Stylus", null));
        assertRejected("too little motion", () -> Recordings.pivot(tank("Tracker"), "Stylus", null));
    }

    @Test
    void pivotsAgainstTheReferenceOnlyIfThatHelps() throws IOException {
        var motions = new Motions(5);
        List<Pose<Tracker, Marker>> poses = motions.cone(28);
        IntFunction<Pose<Tracker, Tracker>> drift = n -> new Pose<>(Rotation.IDENTITY, Vec3.X.times(n * 1e-4));

        Path cameraDrifts = sequence(n -> drift.apply(n).times(poses.get(n)), drift::apply);
        assertEquals(
                0, Recordings.pivot(cameraDrifts, "stylus", null).tipInMarker().distanceTo(motions.tipInMarker), 1e-4);
        Path referenceDrifts = sequence(poses::get, drift::apply);
        assertEquals(
                0,
                Recordings.pivot(referenceDrifts, "StylusToTracker", null)
                        .tipInMarker()
                        .distanceTo(motions.tipInMarker),
                1e-4);
        assertRejected("did not stay", () -> Recordings.pivot(referenceDrifts, "Stylus", "Reference"));
    }

    @Test
    void namesTheMarkersThatThereAre() throws IOException {
        Path file = sequence(n -> Pose.identity(), n -> Pose.identity());

        String message = assertThrows(BadInputException.class, () -> Recordings.pivot(file, "Drill", null))
                .getMessage();

        assertTrue(message.contains("StylusToTracker, ReferenceToTracker"), message);
    }

    /** Every tenth pose is marked as hidden, and is nonsense. */
    private Path sequence(IntFunction<Pose<?, ?>> stylus, IntFunction<Pose<?, ?>> reference) throws IOException {
        var text = new StringBuilder("ObjectType = Image\nNDims = 3\nDimSize = 0 0 200\nElementType = MET_UCHAR\n");
        for (int n = 0; n < 200; n++) {
            boolean hidden = n % 10 == 0;
            text.append(String.format(
                    Locale.ROOT,
                    "Seq_Frame%1$04d_StylusToTrackerTransform = %2$s%nSeq_Frame%1$04d_StylusToTrackerTransformStatus = %3$s%n"
                            + "Seq_Frame%1$04d_ReferenceToTrackerTransform = %4$s%nSeq_Frame%1$04d_Timestamp = %1$d%n",
                    n,
                    hidden ? "0 ".repeat(16) : matrix(stylus.apply(n)),
                    hidden ? "INVALID" : "OK",
                    matrix(reference.apply(n))));
        }
        return Files.writeString(folder.resolve("pivot.igs.mha"), text + "ElementDataFile = LOCAL\n");
    }

    private static String matrix(Pose<?, ?> pose) {
        return TransformFiles.rowsMm(pose).stream()
                .flatMap(List::stream)
                .map(String::valueOf)
                .collect(Collectors.joining(" "));
    }
}
