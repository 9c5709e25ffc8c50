package org.sonodrill.formats;

import java.awt.image.BufferedImage;
import java.awt.image.IndexColorModel;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.FileImageInputStream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.formats.ImageFile.Layout;
import org.sonodrill.formats.ImageFile.Notes;
import org.sonodrill.formats.ImageFile.Values;
import org.sonodrill.geometry.Vec3;

/** Reads the brightness of a PNG, JPEG or BMP picture, such as a frame grabbed from a scanner. */
final class PictureReader {
    private static final long MAX_PIXELS = 32_000_000;

    private PictureReader() {}

    static boolean isPicture(Path file) {
        return file.toString().matches("(?is).*\\.(png|jpe?g|bmp)");
    }

    static ImageFile read(Path file) throws IOException {
        try (var in = new FileImageInputStream(file.toFile())) {
            Iterator<ImageReader> readers = ImageIO.getImageReaders(in);
            if (!readers.hasNext()) {
                throw new BadInputException(file, "is not a PNG, JPEG or BMP picture. Save it again.");
            }
            ImageReader reader = readers.next();
            try {
                reader.setInput(in, true, true);
                return image(file, reader.getFormatName().toUpperCase(Locale.ROOT), decode(file, reader));
            } finally {
                reader.dispose();
            }
        }
    }

    private static BufferedImage decode(Path file, ImageReader reader) throws IOException {
        List<String> faults = new ArrayList<>();
        reader.addIIOReadWarningListener((source, warning) -> faults.add(warning));
        try {
            if ((long) reader.getWidth(0) * reader.getHeight(0) > MAX_PIXELS) {
                throw new BadInputException(file, "claims more than the limit of 32 million pixels. Crop it.");
            }
            BufferedImage picture = reader.read(0);
            // The JPEG decoder paints what is missing grey, and only warns.
            if (faults.stream().anyMatch(fault -> fault.matches("(?is).*(truncated|premature).*"))) {
                throw Payload.cutShort(file);
            }
            return picture;
        } catch (BadInputException e) {
            throw e;
        } catch (RuntimeException e) {
            // The JDK's decoders throw all kinds at a damaged file.
            throw new IOException("the picture does not decode", e);
        }
    }

    /** Takes the stored samples, since {@code getRGB} would bend grey values by a gamma. */
    private static ImageFile image(Path file, String format, BufferedImage picture) {
        long[] sizes = {picture.getWidth(), picture.getHeight()};
        Voxels voxels = new Voxels(Voxels.count(file, sizes));
        boolean colour = picture.getColorModel().getNumColorComponents() >= 3;
        int[] pixel = new int[picture.getRaster().getNumBands()];
        for (int y = 0; y < picture.getHeight(); y++) {
            for (int x = 0; x < picture.getWidth(); x++) {
                picture.getRaster().getPixel(x, y, pixel);
                if (picture.getColorModel() instanceof IndexColorModel palette) {
                    voxels.add(mean(palette.getRed(pixel[0]), palette.getGreen(pixel[0]), palette.getBlue(pixel[0])));
                } else {
                    voxels.add(colour ? mean(pixel[0], pixel[1], pixel[2]) : pixel[0]);
                }
            }
        }
        Placement placement = Placement.of(Vec3.ZERO, Vec3.X, Vec3.Y, Vec3.Z)
                .scaled(Lengths.MILLIMETRE)
                .mapped(CoordinateSystem.LPS::toRas)
                .doubted("is a picture, with no scale or orientation");
        ScalarType type = picture.getColorModel().getComponentSize(0) > 8 ? ScalarType.UINT16 : ScalarType.UINT8;
        return new ImageFile(
                format,
                Layout.of(sizes),
                placement.grid(file, sizes),
                placement.doubt(),
                Values.of(type, voxels, 1, 0),
                new Notes(List.of(), new Fields(file), List.of()));
    }

    private static double mean(int red, int green, int blue) {
        return Math.rint((red + green + blue) / 3.0);
    }
}
