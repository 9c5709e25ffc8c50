package org.sonodrill.study.training;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.FloatBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.sonodrill.anatomy.GeneratedPatient;
import org.sonodrill.anatomy.Skin;
import org.sonodrill.anatomy.SpineGenerator;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.simulator.ultrasound.Scanner;
import org.sonodrill.simulator.ultrasound.ScannerSettings;

/** The labelled slices of one generated patient. They depend on its seed alone. */
final class PatientImages {
    private static final int PLACEMENTS = 4;
    private static final int VOLUMES_PER_PLACEMENT = 3;
    private static final int SLICES_PER_VOLUME = 20;
    static final int COUNT = PLACEMENTS * VOLUMES_PER_PLACEMENT * SLICES_PER_VOLUME;

    private final Grid shape;
    private final ByteBuffer pixels;
    private final FloatBuffer boneRows;
    private final FloatBuffer bandRows;

    private PatientImages(Grid shape) {
        this.shape = shape;
        pixels = ByteBuffer.allocate(COUNT * shape.nk() * shape.ni());
        boneRows = FloatBuffer.allocate(COUNT * shape.ni());
        bandRows = FloatBuffer.allocate(COUNT * shape.ni());
    }

    static PatientImages render(long seed) {
        GeneratedPatient patient = SpineGenerator.generate(seed);
        Skin skin = Skin.of(patient.ct());
        List<Vec3> centroids = Placement.centroids(patient.labels());
        SplittableRandom random = new SplittableRandom(seed).split();
        ScannerSettings usual = ScannerSettings.realistic();
        PatientImages images = null;
        do {
            Placement placement = Placement.draw(skin, centroids, random);
            // One placement in four is at another frequency.
            ScannerSettings settings =
                    images == null ? new ScannerSettings(random.nextDouble(3e6, 6e6), usual.artefacts()) : usual;
            Scanner scanner = new Scanner(
                    patient.ct(),
                    patient.labels(),
                    placement.patientFromProbe(),
                    placement.windowStartMetres(),
                    settings,
                    random.nextLong());
            images = images == null ? new PatientImages(scanner.grid()) : images;
            for (int volume = 0; volume < VOLUMES_PER_PLACEMENT; volume++) {
                images.add(scanner, placement.nudged(random), random);
            }
        } while (images.pixels.hasRemaining());
        return images;
    }

    double pixelMetres() {
        return shape.stepK().norm();
    }

    void write(Path folder, long seed) throws IOException {
        Npy.writeUnsigned(folder.resolve(seed + "-images.npy"), pixels.array(), COUNT, shape.nk(), shape.ni());
        Npy.write(folder.resolve(seed + "-bone.npy"), boneRows.array(), COUNT, shape.ni());
        Npy.write(folder.resolve(seed + "-band.npy"), bandRows.array(), COUNT, shape.ni());
    }

    private void add(Scanner scanner, Pose<Patient, Probe> pose, SplittableRandom random) {
        Grid grid = scanner.grid();
        int stride = grid.nj() / SLICES_PER_VOLUME;
        int first = random.nextInt(stride);
        int[] slices = IntStream.range(0, SLICES_PER_VOLUME)
                .map(n -> first + n * stride)
                .toArray();
        byte[] volume = scanner.render(pose, random.nextLong(), slices);
        float[] depths = scanner.boneDepths(pose);
        float[] centres = BoneBand.centres(depths, scanner.boneIncidenceCosines(pose));
        for (int j : slices) {
            for (int k = 0; k < grid.nk(); k++) {
                pixels.put(volume, grid.offset(0, j, k), grid.ni());
            }
            for (int line = j * grid.ni(); line < (j + 1) * grid.ni(); line++) {
                boneRows.put(rowAt(grid, depths[line]));
                bandRows.put(rowAt(grid, centres[line]));
            }
        }
    }

    private static float rowAt(Grid grid, float depthMetres) {
        return (float) ((depthMetres - grid.origin().z()) / grid.stepK().z());
    }
}
