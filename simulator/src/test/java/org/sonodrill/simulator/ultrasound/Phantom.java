package org.sonodrill.simulator.ultrasound;

import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/** Flat skin at z = 0, 20 mm of fat, then muscle and any bone. Lengths are mm; voxels are 2 x 1 x 1 mm. */
record Phantom(Volume ct, Volume labels) {
    static final double FAT_MM = 20;
    static final double PLATE_MM = 40;

    private static final Grid GRID = new Grid(
            40,
            60,
            110,
            Vec3.ofMillimetres(-39, -29.5, -9.5),
            Vec3.ofMillimetres(2, 0, 0),
            Vec3.ofMillimetres(0, 1, 0),
            Vec3.ofMillimetres(0, 0, 1));

    /** A plate of labelled bone under the left half of the probe. */
    static Phantom plate() {
        return withBone(p -> p.x() < 0 && p.z() > PLATE_MM);
    }

    static Phantom withBone(Predicate<Vec3> labelled) {
        return withBone(labelled, labelled);
    }

    static Phantom withBone(Predicate<Vec3> inCt, Predicate<Vec3> labelled) {
        return new Phantom(
                volume(p -> inCt.test(p) ? 700 : p.z() < 0 ? -1000 : p.z() < FAT_MM ? -100 : 40),
                volume(p -> labelled.test(p) ? 21 : 0));
    }

    static Pose<Patient, Probe> at(double xMm, double yMm, double zMm) {
        return new Pose<>(Rotation.IDENTITY, Vec3.ofMillimetres(xMm, yMm, zMm));
    }

    Scanner scanner(ScannerSettings settings) {
        return scanner(settings, 0, 1);
    }

    Scanner scanner(ScannerSettings settings, double windowStartMm, long patientSeed) {
        return new Scanner(ct, labels, at(0, 0, 0), windowStartMm / 1000, settings, patientSeed);
    }

    private static Volume volume(ToDoubleFunction<Vec3> valueAtMillimetres) {
        float[] values = new float[GRID.voxelCount()];
        for (int k = 0; k < GRID.nk(); k++) {
            for (int j = 0; j < GRID.nj(); j++) {
                for (int i = 0; i < GRID.ni(); i++) {
                    values[GRID.offset(i, j, k)] = (float) valueAtMillimetres.applyAsDouble(
                            GRID.pointAt(i, j, k).times(1000));
                }
            }
        }
        return Volume.of(GRID, values);
    }
}
