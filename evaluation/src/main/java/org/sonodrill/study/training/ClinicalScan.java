package org.sonodrill.study.training;

import java.util.SplittableRandom;
import org.sonodrill.anatomy.SoftTissue;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/** A generated patient as a hospital would hold it: with knobbly bone, in thick slices whose labels are terraced. */
record ClinicalScan(Volume ct, Volume labels) {
    private static final int WAVES = 5;

    /** @param labels on a grid along the RAS axes */
    static ClinicalScan of(Volume labels, SplittableRandom random) {
        Grid fine = labels.grid();
        // Archives hold sagittal reformats as well as axial slices.
        double thickness = random.nextDouble() < 0.25 ? 1 : random.nextDouble(1.5, 3);
        boolean sagittal = random.nextDouble() < 0.6;
        double acrossI = sagittal ? thickness : 1;
        double acrossK = sagittal ? 1 : thickness;
        Grid thick = new Grid(
                (int) (fine.ni() / acrossI),
                fine.nj(),
                (int) (fine.nk() / acrossK),
                fine.origin(),
                fine.stepI().times(acrossI),
                fine.stepJ(),
                fine.stepK().times(acrossK));

        Vec3[] waves = new Vec3[WAVES];
        Vec3[] swings = new Vec3[WAVES];
        double roughnessMetres = random.nextDouble(0.0002, 0.0009);
        for (int n = 0; n < WAVES; n++) {
            waves[n] = direction(random).times(2 * Math.PI / random.nextDouble(0.008, 0.025));
            swings[n] = direction(random).times(roughnessMetres);
        }
        byte[] values = new byte[thick.voxelCount()];
        for (int k = 0; k < thick.nk(); k++) {
            for (int j = 0; j < thick.nj(); j++) {
                for (int i = 0; i < thick.ni(); i++) {
                    Vec3 point = thick.pointAt(i, j, k);
                    for (int n = 0; n < WAVES; n++) {
                        point = point.plus(swings[n].times(Math.sin(waves[n].dot(point))));
                    }
                    values[thick.offset(i, j, k)] = (byte) (int) labels.nearest(point, 0);
                }
            }
        }
        Volume rough = Volume.ofUnsignedBytes(thick, values);
        return new ClinicalScan(SoftTissue.around(rough, random.nextLong()), rough);
    }

    private static Vec3 direction(SplittableRandom random) {
        return new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian()).unit();
    }
}
