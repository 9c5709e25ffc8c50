package org.sonodrill.formats;

import java.io.EOFException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/**
 * Reads NIfTI, NRRD, MetaImage and DICOM into RAS metres. The content decides the format. A DICOM series is named by
 * its folder, by a zip of that, or by any one of its files. Labels may also be a DICOM SEG or RTSTRUCT.
 */
public final class VolumeFiles {
    static final int SIGNATURE_BYTES = 1024;

    /** Labels that were saved through a value scaling come back this close to whole numbers. */
    private static final double LABEL_TOLERANCE = 0.1;

    private static final double MAX_VOXEL_METRES = 0.1;
    private static final int MAX_LAYERS = 1000;
    private static final Pattern NRRD = Pattern.compile("(\u00ef\u00bb\u00bf)?NRRD");
    private static final Pattern META_IMAGE = Pattern.compile("(?im)^\\W{0,8}(ObjectType|NDims)\\s*[=:]");

    private VolumeFiles() {}

    /** Reads a patient's scan. A file that holds several volumes, or leaves left and right in doubt, is refused. */
    public static Volume read(Path file) {
        return read(file, warning -> {});
    }

    /** Reads as {@link #read(Path)} does, and passes on what the user should know, without the file's name. */
    public static Volume read(Path file, Consumer<String> warnings) {
        return onlyVolume(file, open(file), warnings);
    }

    static Volume onlyVolume(Path file, ImageFile image, Consumer<String> warnings) {
        requireOriented(file, image);
        if (image.volumeCount() > 1) {
            throw new BadInputException(
                    file,
                    "holds " + image.volumeCount() + " volumes (times, layers or colours), where one is needed."
                            + " Export the one you want.");
        }
        image.warnings().forEach(warnings);
        return image.volume(0);
    }

    /** Reads a segmentation, with the names that it gives its values. Left and right must not be in doubt. */
    public static Labels readLabels(Path file) {
        return labels(file, open(file));
    }

    static Labels labels(Path file, ImageFile image) {
        requireOriented(file, image);
        if (image.volumeCount() > MAX_LAYERS) {
            throw new BadInputException(file, "has over 1000 layers. Export the vertebrae as one label map.");
        }
        List<Labels.Layer> layers = new ArrayList<>();
        for (int layer = 0; layer < image.volumeCount(); layer++) {
            Map<Integer, String> names = new TreeMap<>();
            for (ImageFile.Segment segment : image.segments()) {
                if (segment.layer() == layer && segment.value() != 0) {
                    names.put(segment.value(), segment.name());
                }
            }
            Volume volume = image.isKnownWhole() ? image.volume(layer) : rounded(file, image.volume(layer));
            layers.add(new Labels.Layer(volume, Collections.unmodifiableMap(names)));
        }
        return new Labels(List.copyOf(layers), image.warnings());
    }

    /** Reads whatever image a file holds, in any number of dimensions, and leaves its orientation to the caller. */
    public static ImageFile open(Path file) {
        return open(file, DicomRequest.NONE);
    }

    static ImageFile open(Path file, DicomRequest request) {
        try {
            ImageFile image =
                    Files.isDirectory(file) ? DicomFolder.read(file, request.series()) : openFile(file, request);
            if (request.series().isPresent() && image.dicomOrigin().isEmpty()) {
                throw new BadInputException(file, "is not a DICOM series. Leave out --series.");
            }
            return image;
        } catch (EOFException e) {
            throw Payload.cutShort(file);
        } catch (IOException e) {
            throw InputFiles.unreadable(file, e);
        } catch (OutOfMemoryError e) {
            throw tooLarge(file, e);
        }
    }

    /** Reads what Plus has noted in a file's header, and none of its images. */
    static Optional<PlusSequence> sequence(Path file) {
        try {
            String start = new String(signature(file), StandardCharsets.ISO_8859_1);
            if (NRRD.matcher(start).lookingAt()) {
                return NrrdReader.sequence(file);
            }
            return META_IMAGE.matcher(start).find() ? MetaImageReader.sequence(file) : Optional.empty();
        } catch (IOException e) {
            throw InputFiles.unreadable(file, e);
        }
    }

    private static byte[] signature(Path file) throws IOException {
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw new BadInputException(file, "is a pipe or a device. Save the volume as a file.");
        }
        return Encoding.bytesAt(file, 0, SIGNATURE_BYTES);
    }

    /** Safe to survive: only what was read so far filled the heap, and that is garbage now. */
    static BadInputException tooLarge(Path file, OutOfMemoryError cause) {
        return new BadInputException(
                file,
                "does not fit into the " + (Runtime.getRuntime().maxMemory() >> 20) + " MiB that Java may use."
                        + " Crop it to the spine, or allow more, as with SONODRILL_JAVA_OPTS=-Xmx8g.",
                cause);
    }

    private static ImageFile openFile(Path file, DicomRequest request) throws IOException {
        byte[] start = signature(file);
        String text = new String(start, StandardCharsets.ISO_8859_1);
        String name = file.toString().toLowerCase(Locale.ROOT);
        if (NRRD.matcher(text).lookingAt()) {
            return NrrdReader.read(file);
        }
        if (name.matches("(?s).*\\.img(\\.gz)?") && !text.startsWith("DICM", 128)) {
            return NiftiReader.read(NiftiReader.partner(file, "hdr"));
        }
        if (name.matches("(?s).*\\.z?raw(\\.gz)?")) {
            throw new BadInputException(file, "holds voxels without a header. Name its .mhd or .nhdr file instead.");
        }
        if (NiftiHeader.begins(start) || Encoding.isGzip(start)) {
            return NiftiReader.read(file);
        }
        if (DicomFile.begins(start)) {
            return DicomFolder.readAround(file, request);
        }
        if (text.startsWith("PK")) {
            return DicomZip.read(file, request.series());
        }
        if (META_IMAGE.matcher(text).find() || (name.matches("(?s).*\\.mh[ad]") && text.contains("="))) {
            return MetaImageReader.read(file);
        }
        throw new BadInputException(file, whyUnknown(text));
    }

    private static String whyUnknown(String start) {
        if (start.isEmpty()) {
            return "is empty. Save or copy it again.";
        }
        if (start.startsWith("version https://git-lfs")) {
            return "is only a Git LFS pointer. Fetch the file itself with \"git lfs pull\".";
        }
        return "is not a NIfTI, NRRD, MetaImage or DICOM volume. Export it in one of these formats.";
    }

    private static void requireOriented(Path file, ImageFile image) {
        if (image.orientationDoubt().isPresent()) {
            throw new BadInputException(
                    file,
                    image.orientationDoubt().get() + ", so left and right cannot be told apart."
                            + " Export it again from the original scan, with its orientation.");
        }
        Grid grid = image.grid();
        double finest = Math.min(
                grid.stepI().norm(), Math.min(grid.stepJ().norm(), grid.stepK().norm()));
        if (finest > MAX_VOXEL_METRES) {
            throw new BadInputException(
                    file,
                    "has voxels of " + Math.round(finest * 1000) + " mm or more, so its unit of length must be wrong."
                            + " Export it in millimetres.");
        }
    }

    private static Volume rounded(Path file, Volume volume) {
        for (int n = 0; n < volume.grid().voxelCount(); n++) {
            double value = volume.at(n);
            if (Math.abs(value - Math.rint(value)) > LABEL_TOLERANCE || Math.abs(value) > Integer.MAX_VALUE) {
                throw new BadInputException(
                        file,
                        "holds the value " + (float) value + ", so it is not a label map. Threshold a probability map,"
                                + " and resample labels with nearest-neighbour interpolation.");
            }
        }
        // Some programs mark the background with NaN, which rounds to 0.
        return new Volume(volume.grid(), n -> (double) Math.round(volume.at(n)));
    }
}
