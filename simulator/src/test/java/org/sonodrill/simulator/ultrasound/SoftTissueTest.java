package org.sonodrill.simulator.ultrasound;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;
import org.sonodrill.anatomy.Tissue;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Volume;
import org.sonodrill.simulator.patient.LabelledAnatomy;
import org.sonodrill.simulator.world.Offset;

/** What a scan line meets in a patient who differs from their CT. */
class SoftTissueTest {
    private static final Phantom PLATE = Phantom.withBone(p -> p.z() > Phantom.PLATE_MM);
    private static final Box BOX = new Box(Vec3.ofMillimetres(-25, -5, -15), Vec3.ofMillimetres(25, 5, 70));
    private static final TissueMap MAP =
            new TissueMap(new LabelledAnatomy(PLATE.ct(), PLATE.labels()), 0, Pose.identity(), BOX);

    @Test
    void theProbeSqueezesFatAndMuscleButNeitherSkinNorBone() {
        var tracer = new Tracer(MAP, new SoftTissue(0.003, 0, true));
        Layers resting = trace(tracer, 0, 0);
        Layers pressed = trace(tracer, 0, 5);

        assertEquals(3, thickness(pressed, Tissue.SKIN), 0.01);
        assertEquals(thickness(resting, Tissue.FAT) * (1 - 5 / 35.0), thickness(pressed, Tissue.FAT), 0.1);
        assertEquals(Phantom.PLATE_MM - 5, boneDepth(pressed), 0.03);
    }

    @Test
    void aHigherBorderBetweenFatAndMuscleMakesMoreOfThePatientFat() {
        var grid = PLATE.ct().grid();
        // 4 HU a millimetre, from −110 at the skin.
        var ct = new Volume(grid, n -> {
            int slice = n / (grid.ni() * grid.nj());
            return slice < 10 ? -1000 : Math.min(60, -110 + 4 * (slice - 9.5));
        });
        var anatomy = new LabelledAnatomy(ct, PLATE.labels());
        for (int error : new int[] {-20, 20}) {
            var tracer = new Tracer(new TissueMap(anatomy, error, Pose.identity(), BOX), SoftTissue.NOMINAL);

            Layers layers = trace(tracer, 0, 0);

            assertEquals(Tissue.FAT, layers.tissue(2));
            assertEquals(20 + error / 4.0, 1000 * layers.end(2), 0.05);
        }
    }

    @Test
    void theTargetTurnsAndItsNeighbourDoesNot() {
        Volume plate = PLATE.labels();
        int width = plate.grid().ni();
        var labels = new Volume(plate.grid(), n -> plate.at(n) == 0 ? 0 : n % width < width / 2 ? 21 : 22);
        var map = new TissueMap(new LabelledAnatomy(PLATE.ct(), labels, labels, 22), 0, Pose.identity(), BOX);
        var tracer = new Tracer(map, SoftTissue.NOMINAL);

        tracer.turnTarget(new Offset(Vec3.ZERO, Vec3.Y.times(0.01)).<Patient>about(Vec3.ofMillimetres(0, 0, 40)));

        assertEquals(Phantom.PLATE_MM - 0.2, boneDepth(trace(tracer, 20, 0)), 0.03);
        assertEquals(Phantom.PLATE_MM, boneDepth(trace(tracer, -20, 0)), 0.03);
    }

    private static Layers trace(Tracer tracer, double xMm, double pressedMm) {
        var ray = new Ray();
        ray.aim(new Pose<Home, Probe>(Rotation.IDENTITY, Vec3.ofMillimetres(xMm, 0, pressedMm)));
        ray.startAt(0, 0);
        var layers = new Layers();
        tracer.trace(ray, 0.06, layers);
        return layers;
    }

    private static double boneDepth(Layers layers) {
        return 1000 * layers.start(layers.firstBone());
    }

    private static double thickness(Layers layers, Tissue tissue) {
        double metres = 0;
        for (int n = 0; n < layers.firstBone(); n++) {
            metres += layers.tissue(n) == tissue ? layers.end(n) - layers.start(n) : 0;
        }
        return 1000 * metres;
    }
}
