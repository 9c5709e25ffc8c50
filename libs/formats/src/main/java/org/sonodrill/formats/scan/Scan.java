package org.sonodrill.formats.scan;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Vec3;

/**
 * A recording seen as images whose rows go deeper.
 *
 * @param poses places the images instead of the file, if the user gave a table
 */
@API(status = INTERNAL)
public record Scan(
        ScanFile file,
        Beam beam,
        double acrossMetres,
        double downMetres,
        Scale scale,
        @Nullable PoseTable poses) {
    /** Typical of a linear probe, and good enough to find bone by. */
    private static final double ASSUMED_DEPTH_METRES = 0.05;

    private static final double MAX_EXTENT_METRES = 0.6;
    private static final double MIN_EXTENT_METRES = 0.005;

    /** Where the pixels' size came from, and so which lengths may be reported. */
    @API(status = INTERNAL)
    public enum Scale {
        FROM_FILE,
        GIVEN,
        ASSUMED
    }

    /** Settles what the user has left open, and tells them how. */
    public static Scan of(ScanFile file, @Nullable Beam given, double @Nullable [] pixelMm, Consumer<String> notes) {
        if (given != null
                && given.axis() == 2
                && file.kCountsFrames()
                && file.pictures().isEmpty()) {
            throw new BadInputException(file.path(), "has its frames along k, so the beam cannot run that way.");
        }
        boolean isVolume = file.isVolume();
        Beam beam = given != null ? given : isVolume ? Beam.darkening(file.grey()) : Beam.DOWN;
        if (given == null && isVolume) {
            notes.accept("taking the beam to run along " + beam + ", where it darkens most. If not, give --beam.");
        }
        Scan scan;
        if (pixelMm != null) {
            scan = new Scan(file, beam, pixelMm[0] / 1000, pixelMm[pixelMm.length - 1] / 1000, Scale.GIVEN, null);
        } else if (file.isScaled()) {
            scan = new Scan(
                    file, beam, file.stepMetres(beam.across()), file.stepMetres(beam.axis()), Scale.FROM_FILE, null);
        } else {
            double step = ASSUMED_DEPTH_METRES / Beam.sizes(file.grey().grid())[beam.axis()];
            scan = new Scan(file, beam, step, step, Scale.ASSUMED, null);
            notes.accept("states no pixel size, so it is taken to be 50 mm deep and no lengths are reported."
                    + (file.sweep() == null ? " Give --pixel-mm." : " Give --plus-config or --pixel-mm."));
        }
        scan.checkExtent();
        return scan;
    }

    /** Returns this scan with its images placed by a table. */
    public Scan withPoses(Path table, Consumer<String> notes) {
        if (beam.through() != 2) {
            throw new BadInputException(file.path(), "has its frames along k, so the beam cannot run that way.");
        }
        return new Scan(
                file, beam, acrossMetres, downMetres, scale, PoseTable.read(table, file.pictures(), count(), notes));
    }

    /** Says whether the images have a place in space. */
    public boolean isPlaced() {
        return poses != null || (scale == Scale.FROM_FILE && file.isPlaced());
    }

    /** Returns where a place in an image of a placed scan lies, unless that image's pose was lost. */
    public Optional<Vec3> pointAt(int image, double column, double row) {
        Vec3 index = index(image, column, row);
        if (poses == null) {
            return file.pointAt(index);
        }
        boolean down = beam.axis() == 1;
        return poses.pointAt(
                image,
                (index.x() + 0.5) * (down ? acrossMetres : downMetres),
                (index.y() + 0.5) * (down ? downMetres : acrossMetres));
    }

    private void checkExtent() {
        double wide = width() * acrossMetres;
        double deep = depth() * downMetres;
        if (Math.max(wide, deep) > MAX_EXTENT_METRES || deep < MIN_EXTENT_METRES) {
            throw new BadInputException(
                    file.path(),
                    String.format(
                            Locale.ROOT,
                            "would be %.1f mm wide and %.1f mm deep, which no ultrasound image is."
                                    + " Check --pixel-mm and --beam.",
                            wide * 1000,
                            deep * 1000));
        }
    }

    public int width() {
        return Beam.sizes(file.grey().grid())[beam.across()];
    }

    public int depth() {
        return Beam.sizes(file.grey().grid())[beam.axis()];
    }

    public int count() {
        return Beam.sizes(file.grey().grid())[beam.through()];
    }

    /** Returns the file's index (i, j, k) of a place in an image. */
    public Vec3 index(int image, double column, double row) {
        double[] index = new double[3];
        index[beam.through()] = image;
        index[beam.across()] = column;
        index[beam.axis()] = beam.reversed() ? depth() - 1 - row : row;
        return new Vec3(index[0], index[1], index[2]);
    }

    /** Returns where each pixel of an image, row by row, lies in the file's array. */
    public int[] offsets(int image) {
        int first = offset(index(image, 0, 0));
        int across = offset(index(image, 1, 0)) - first;
        int down = offset(index(image, 0, 1)) - first;
        int width = width();
        int[] offsets = new int[width * depth()];
        for (int n = 0; n < offsets.length; n++) {
            offsets[n] = first + n % width * across + n / width * down;
        }
        return offsets;
    }

    private int offset(Vec3 index) {
        return file.grey().grid().offset((int) index.x(), (int) index.y(), (int) index.z());
    }

    public byte[] pixels(int image) {
        int[] offsets = offsets(image);
        byte[] pixels = new byte[offsets.length];
        for (int n = 0; n < pixels.length; n++) {
            pixels[n] = (byte) Math.round(file.grey().at(offsets[n]));
        }
        return pixels;
    }
}
