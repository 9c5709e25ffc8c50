package org.sonodrill.formats;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.sonodrill.formats.Samples.assertRefused;
import static org.sonodrill.formats.Samples.lps;
import static org.sonodrill.formats.Samples.write;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.testkit.SharedData;

class TransformFilesTest {
    private static final Vec3 POINT = Vec3.ofMillimetres(10, 20, 30);

    @TempDir
    Path folder;

    /** The images of the point are ITK's own. Its files map LPS points of the fixed frame to the moving one. */
    @Test
    void anItkFileIsTheInverseInLps() {
        Pose<Patient, Tracker> plain = TransformFiles.read(SharedData.path("data/formats/transforms/affine.tfm"));
        Pose<Patient, Tracker> fitted =
                TransformFiles.read(SharedData.path("data/formats/transforms/fsnative_to_bold.tfm"));

        assertEquals(0, plain.apply(Vec3.ofMillimetres(-10, -4.705, 34.567)).distanceTo(lps(POINT)), 2e-6);
        assertEquals(
                0, fitted.apply(Vec3.ofMillimetres(-5.275, 47.849, -13.054)).distanceTo(lps(POINT)), 2e-6);
    }

    @Test
    void everyFormOfAPoseReadsBackTheSame() {
        var pose = new Pose<Patient, Tracker>(Rotation.exp(new Vec3(0.3, -2, 1)), new Vec3(0.1, 0.2, -1.3));
        Path itk = folder.resolve("a.tfm");
        TransformFiles.writeItk(itk, pose);
        String rows = TransformFiles.rowsMm(pose).toString();

        for (Path file : List.of(
                itk,
                write(folder.resolve("a.json"), "{\"model_from_scan_mm\": ", rows, "}"),
                write(folder.resolve("a.txt"), rows.replace("],", "\n").replaceAll("[\\[\\],]", "")))) {
            assertEquals(0, TransformFiles.read(file).apply(POINT).distanceTo(pose.apply(POINT)), 1e-12);
        }
    }

    @Test
    void refusesWhatIsNotOneRigidTransform() {
        Path file = folder.resolve("a.txt");

        assertRefused("mirror", () -> TransformFiles.read(write(file, "-1 0 0 0  0 1 0 0  0 0 1 0")));
        assertRefused("by rows", () -> TransformFiles.read(write(file, "1 0 0 0  0 1 0 0  0 0 1 0  5 6 7 1")));
        assertRefused(
                "several", () -> TransformFiles.read(SharedData.path("data/formats/transforms/rotationAndAffine.tfm")));
    }
}
