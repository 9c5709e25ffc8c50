package org.sonodrill.simulator.ultrasound;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.simulator.ultrasound.Phantom.PLATE_MM;
import static org.sonodrill.simulator.ultrasound.Phantom.at;

import org.junit.jupiter.api.Test;
import org.sonodrill.formats.VolumeFiles;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Volume;
import org.sonodrill.testkit.SharedData;

class BoneSurfaceTest {
    private static final int CENTRE = 83 + 167 * 50;

    @Test
    void labelledBoneIsNotThickenedByItsHaloAndUnlabelledBoneStillShows() {
        Phantom phantom = Phantom.withBone(p -> p.z() > PLATE_MM - 1, p -> p.x() < 0 && p.z() > PLATE_MM);
        float[] depths = phantom.scanner(ScannerSettings.plain()).boneDepths(at(0, 0, 0));
        assertEquals(PLATE_MM, 1000 * depths[CENTRE - 50], 0.02);
        // Unlabelled bone starts at 200 HU, which lies within a voxel of its true surface.
        assertEquals(PLATE_MM - 1, 1000 * depths[CENTRE + 50], 1);
    }

    @Test
    void normalsDoNotShowTheStaircaseOfThickSlices() {
        Scanner scanner = Phantom.withBone(p -> p.z() > PLATE_MM + 0.75 * p.x()).scanner(ScannerSettings.plain());
        float[] cosines = scanner.boneIncidenceCosines(at(0, 0, 0));
        // The treads and risers would be off by 37° and 53°.
        for (int line = CENTRE - 60; line < CENTRE + 60; line++) {
            assertEquals(Math.atan(0.75), Math.acos(cosines[line]), Math.toRadians(6));
        }
    }

    @Test
    void aRealVertebraIsMetOnTheIsoSurfaceOfItsLabels() {
        Volume ct = VolumeFiles.read(SharedData.verse014Ct());
        Volume labels = VolumeFiles.read(SharedData.verseLabels("verse014"));
        Volume mask = new Volume(labels.grid(), n -> labels.at(n) > 0 ? 1 : 0);
        Vec3 inward = ct.grid().stepI().unit().times(-1);
        Vec3 right = ct.grid().stepK().unit();
        Vec3 skin = Vec3.ofMillimetres(20, -222, -108);
        while (ct.interpolate(skin) > -500) {
            skin = skin.minus(inward.times(0.0002));
        }
        Pose<Patient, Probe> planned = new Pose<>(Rotation.ofAxes(right, inward.cross(right), inward), skin);
        Scanner scanner = new Scanner(ct, labels, planned, 0.025, ScannerSettings.plain(), 1);
        Pose<Patient, Probe> pose = planned.times(
                new Pose<Probe, Probe>(Rotation.exp(new Vec3(0.05, -0.04, 0.1)), Vec3.ofMillimetres(2, -3, 1)));

        float[] depths = scanner.boneDepths(pose);

        int found = 0;
        int onLabels = 0;
        int late = 0;
        for (int line = 0; line < depths.length; line++) {
            if (!Float.isNaN(depths[line])) {
                int slice = line / 167;
                Vec3 face = scanner.grid().pointAt(line % 167, slice, 0).across(Vec3.Z);
                double before = mask.interpolate(pose.apply(face.plus(Vec3.Z.times(depths[line] - 2e-5))));
                double after = mask.interpolate(pose.apply(face.plus(Vec3.Z.times(depths[line] + 2e-5))));
                found++;
                onLabels += before < 0.5 && after >= 0.5 ? 1 : 0;
                late += before >= 0.5 ? 1 : 0;
            }
        }
        assertTrue(found > depths.length / 2, found + " lines meet bone");
        // The rest is bone that the CT shows and the labels leave out.
        assertTrue(onLabels > 0.9 * found, onLabels + " of " + found);
        assertEquals(0, late);
    }
}
