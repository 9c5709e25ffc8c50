package org.sonodrill.formats;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;

/** Finds what a DICOM path stands for, among whatever else was exported with it. */
final class DicomFolder {
    static final int MAX_DEPTH = 12;

    private DicomFolder() {}

    /** Reads a series in a folder or its subfolders. */
    static ImageFile read(Path folder, Optional<String> series) throws IOException {
        List<DicomImage> images = scan(folder, MAX_DEPTH);
        if (images.isEmpty()) {
            throw new BadInputException(
                    folder,
                    "is a folder without DICOM slices. Name a volume file or a cine, or the folder of a CT series.");
        }
        return DicomSeries.read(folder, DicomChoice.among(folder, DicomStack.of(images), series));
    }

    /** Reads a file that stands alone, or the stack that it is a slice of, from the folder that it is in. */
    static ImageFile readAround(Path file, DicomRequest request) throws IOException {
        DicomImage chosen = DicomImage.scan(file);
        if (!chosen.hasPixels() && file.endsWith("DICOMDIR")) {
            return read(file.toAbsolutePath().resolveSibling(""), request.series());
        }
        if (chosen.isSegmentation()) {
            return DicomSegmentation.read(chosen, request.ct().get());
        }
        if (chosen.isStructureSet()) {
            return DicomStructureSet.read(chosen, request.ct().get());
        }
        if (chosen.hasPixels() && !chosen.isSlice() && DicomCine.isUltrasound(chosen)) {
            return DicomCine.read(chosen);
        }
        if (!chosen.isSlice()) {
            throw new BadInputException(
                    file, "is DICOM, but not a slice with a position in the patient. Name a slice of the CT series.");
        }
        List<DicomImage> series = new ArrayList<>(List.of(chosen));
        for (DicomImage image : scan(file.resolveSibling(""), 1)) {
            if (image.text(DicomTag.SERIES).equals(chosen.text(DicomTag.SERIES))
                    && !Files.isSameFile(image.file, file)) {
                series.add(image);
            }
        }
        List<DicomStack> stacks = DicomStack.of(series);
        List<DicomStack> own = stacks.stream()
                .filter(stack -> stack.slices().stream().anyMatch(slice -> slice.image() == chosen))
                .toList();
        return DicomSeries.read(file, DicomChoice.among(file, own.isEmpty() ? stacks : own, request.series()));
    }

    /** Returns the headers of all files that hold slices. */
    static List<DicomImage> scan(Path folder, int depth) throws IOException {
        List<Path> files;
        try (Stream<Path> entries = Files.walk(folder, depth, FileVisitOption.FOLLOW_LINKS)) {
            files = entries.filter(Files::isRegularFile)
                    .limit(Payload.MAX_FILES + 1L)
                    .sorted()
                    .toList();
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
        if (files.size() > Payload.MAX_FILES) {
            throw new BadInputException(folder, "holds over 100000 files. Name the folder of one DICOM series.");
        }
        List<DicomImage> images = new ArrayList<>();
        for (Path file : files) {
            String name = String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT);
            // macOS leaves a "._" file beside each file that it copies.
            if (name.startsWith("._")) {
                continue;
            }
            if (begins(file) && !name.endsWith(".raw")) {
                Optional.of(DicomImage.scan(file)).filter(DicomImage::isSlice).ifPresent(images::add);
            } else if (name.endsWith(".dcm")) {
                throw new BadInputException(file, "is not DICOM, or is cut short. Copy it again, or remove it.");
            }
        }
        return images;
    }

    /** Reads through a stream, because a zip unpacks the whole of an entry for a channel. */
    private static boolean begins(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return DicomFile.begins(in.readNBytes(VolumeFiles.SIGNATURE_BYTES));
        } catch (IOException e) {
            throw InputFiles.unreadable(file, e);
        }
    }
}
