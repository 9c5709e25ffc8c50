package org.sonodrill.formats;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipException;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;

/** Reads a DICOM series from a zip, in place: nothing is unpacked to the disk. */
final class DicomZip {
    private DicomZip() {}

    static ImageFile read(Path file, Optional<String> series) throws IOException {
        try (FileSystem zip = open(file)) {
            Path root = zip.getPath("/");
            try {
                List<DicomImage> images = DicomFolder.scan(root, DicomFolder.MAX_DEPTH);
                if (!images.isEmpty()) {
                    DicomStack stack = DicomChoice.among(root, DicomStack.of(images), series);
                    ImageFile image = DicomSeries.read(root, stack);
                    stack.slices().stream()
                            .map(slice -> slice.image().file)
                            .distinct()
                            .forEach(DicomZip::verify);
                    return image;
                }
            } catch (BadInputException e) {
                // The message starts with a path inside the archive.
                throw new BadInputException(
                        file + String.valueOf(e.getMessage()).replaceFirst("^/:", ":"), e);
            }
        }
        throw new BadInputException(
                file,
                "is an archive without DICOM slices, such as a Slicer .mrb. Unpack it, and name the volume in it.");
    }

    /** DICOM has no checksum, and Java's zip file system does not check the archive's. */
    private static void verify(Path entry) {
        try (var in = new CheckedInputStream(Files.newInputStream(entry), new CRC32())) {
            in.skipNBytes(Files.size(entry));
            if (!Files.getAttribute(entry, "zip:crc").equals(in.getChecksum().getValue())) {
                throw new IOException("its checksum is wrong");
            }
        } catch (IOException e) {
            throw InputFiles.unreadable(entry, e);
        }
    }

    private static FileSystem open(Path file) throws IOException {
        try {
            // Windows writes names in its own code page. Those marked as UTF-8 are read as that all the same.
            return FileSystems.newFileSystem(file, Map.of("encoding", "ISO-8859-1"));
        } catch (ZipException | ProviderNotFoundException e) {
            throw new BadInputException(
                    file,
                    "is an archive that is cut short, encrypted or of a kind that is not read."
                            + " Unpack it, and name the volume or folder in it.",
                    e);
        }
    }
}
