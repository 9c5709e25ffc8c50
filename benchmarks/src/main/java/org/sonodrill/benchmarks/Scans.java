package org.sonodrill.benchmarks;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.sonodrill.anatomy.GeneratedPatient;
import org.sonodrill.anatomy.SpineGenerator;
import org.sonodrill.formats.NiftiWriter;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/** Writes one patient's CT and labels into the folder of its second argument, as they are and on ten times the voxels. */
final class Scans {
    private Scans() {}

    public static void main(String[] args) throws IOException {
        GeneratedPatient patient = SpineGenerator.generate(1);
        Path folder = Path.of(args[1]);
        Figures.write(args[0], List.of(write(patient, 1, folder), write(patient, 10, folder)));
    }

    /** Returns the number of voxels. */
    private static int write(GeneratedPatient patient, int times, Path folder) {
        Grid coarse = patient.ct().grid();
        double finer = Math.cbrt(times);
        var grid = new Grid(
                (int) Math.round(coarse.ni() * finer),
                (int) Math.round(coarse.nj() * finer),
                (int) Math.round(coarse.nk() * finer),
                coarse.origin(),
                coarse.stepI().times(1 / finer),
                coarse.stepJ().times(1 / finer),
                coarse.stepK().times(1 / finer));
        NiftiWriter.write(folder.resolve("ct-" + times + ".nii.gz"), sampled(grid, patient.ct()::interpolate));
        NiftiWriter.write(
                folder.resolve("labels-" + times + ".nii.gz"),
                sampled(grid, point -> patient.labels().nearest(point, 0)));
        return grid.voxelCount();
    }

    private static Volume sampled(Grid grid, ToDoubleFunction<Vec3> value) {
        short[] values = new short[grid.voxelCount()];
        for (int k = 0, n = 0; k < grid.nk(); k++) {
            for (int j = 0; j < grid.nj(); j++) {
                for (int i = 0; i < grid.ni(); i++) {
                    values[n++] = (short) Math.round(value.applyAsDouble(grid.pointAt(i, j, k)));
                }
            }
        }
        return Volume.of(grid, values);
    }
}
