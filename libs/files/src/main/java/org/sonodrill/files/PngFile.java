package org.sonodrill.files;

import java.awt.image.BufferedImage;
import java.nio.file.Path;
import javax.imageio.ImageIO;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import org.apiguardian.api.API;

/** Writes a picture whole or not at all. */
@API(status = API.Status.INTERNAL)
public final class PngFile {
    private PngFile() {}

    public static void write(Path file, BufferedImage image) {
        OutputFile.write(file, out -> {
            try (var stream = new MemoryCacheImageOutputStream(out)) {
                ImageIO.write(image, "png", stream);
            }
        });
    }
}
