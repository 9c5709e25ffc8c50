package org.sonodrill.planning.store;

import static org.apiguardian.api.API.Status.INTERNAL;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import org.apiguardian.api.API;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;

/** Ties a plan to the files on which it was checked, so that neither can change unnoticed. */
@API(status = INTERNAL)
public final class Checksums {
    private Checksums() {}

    /** Covers the values and not their spelling, which differs between JSON tools and between Java's versions. */
    public static String of(JsonNode values) {
        var crc = new CRC32C();
        add(values, crc);
        return HexFormat.of().toHexDigits((int) crc.getValue());
    }

    private static void add(JsonNode node, CRC32C crc) {
        // Adding zero turns −0 into 0.
        String text = node.isNumber() ? Double.toHexString(node.asDouble() + 0.0) : node.asText();
        crc.update((text + "\n").getBytes(StandardCharsets.UTF_8));
        node.forEach(child -> add(child, crc));
    }

    public static String of(Path file) {
        try (InputStream bytes = Files.newInputStream(file);
                var in = new CheckedInputStream(bytes, new CRC32C())) {
            in.transferTo(OutputStream.nullOutputStream());
            return HexFormat.of().toHexDigits((int) in.getChecksum().getValue());
        } catch (IOException e) {
            throw InputFiles.unreadable(file, e);
        }
    }

    /** Returns the file, unless it is not the one that was summed. */
    public static Path verified(Path file, String expected) {
        if (!of(file).equals(expected)) {
            throw new BadInputException(
                    file,
                    "is damaged, or is not the file on which this case was planned. Copy or plan the case again.");
        }
        return file;
    }
}
