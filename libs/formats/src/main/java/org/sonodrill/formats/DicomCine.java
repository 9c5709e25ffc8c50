package org.sonodrill.formats;

import static org.sonodrill.formats.DicomTag.REGION_DATA_TYPE;
import static org.sonodrill.formats.DicomTag.REGION_DELTA_X;
import static org.sonodrill.formats.DicomTag.REGION_DELTA_Y;
import static org.sonodrill.formats.DicomTag.REGION_FORMAT;
import static org.sonodrill.formats.DicomTag.REGION_MAX_X;
import static org.sonodrill.formats.DicomTag.REGION_MAX_Y;
import static org.sonodrill.formats.DicomTag.REGION_MIN_X;
import static org.sonodrill.formats.DicomTag.REGION_MIN_Y;
import static org.sonodrill.formats.DicomTag.REGION_UNITS_X;
import static org.sonodrill.formats.DicomTag.REGION_UNITS_Y;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.Json;
import org.sonodrill.formats.DicomFile.Item;
import org.sonodrill.formats.ImageFile.Layout;
import org.sonodrill.formats.ImageFile.Notes;
import org.sonodrill.formats.ImageFile.Values;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;

/** Reads an ultrasound image or cine in DICOM as grey, cut to the region of the screen that shows tissue (PS3.3 C.8.5.5). */
final class DicomCine {
    private static final String TWO_DIMENSIONAL = "1";
    private static final String CENTIMETRES = "3";

    /** Tissue, and tissue under colour flow. */
    private static final List<String> TISSUE = List.of("1", "2");

    /** A rectangle of the screen. The steps are in millimetres. */
    private record Region(int left, int top, int width, int height, double stepX, double stepY) {}

    private DicomCine() {}

    static boolean isUltrasound(DicomImage image) {
        return image.text(DicomTag.MODALITY).equals("US")
                || image.text(DicomTag.SOP_CLASS).matches("1\\.2\\.840\\.10008\\.5\\.1\\.4\\.1\\.1\\.[36](\\.1)?");
    }

    static ImageFile read(DicomImage image) throws IOException {
        List<String> warnings = new ArrayList<>();
        try (DicomFile in = new DicomFile(image.file)) {
            in.parse();
            Region region = region(image, in.attributes.items(DicomTag.ULTRASOUND_REGIONS), warnings);
            long[] sizes = {region.width, region.height, image.frames()};
            var voxels = new Voxels(Voxels.count(image.file, sizes));
            var frames = new DicomFrames(image, in);
            for (int frame = 0; frame < image.frames(); frame++) {
                byte[] grey = frames.next();
                for (int y = region.top; y < region.top + region.height; y++) {
                    for (int x = region.left; x < region.left + region.width; x++) {
                        voxels.add(grey[y * image.columns() + x] & 255);
                    }
                }
            }
            Grid grid = Placement.of(Vec3.ZERO, Vec3.X.times(region.stepX), Vec3.Y.times(region.stepY), Vec3.Z)
                    .scaled(Lengths.MILLIMETRE)
                    .mapped(CoordinateSystem.LPS::toRas)
                    .grid(image.file, sizes);
            var storage = Json.object()
                    .put("modality", "US")
                    .put("transfer_syntax", in.syntax())
                    .put("photometric", image.text(DicomTag.PHOTOMETRIC));
            return new ImageFile(
                    "DICOM",
                    Layout.of(sizes),
                    grid,
                    Optional.of(ImageFile.FLAT_FRAMES),
                    Values.of(ScalarType.UINT8, voxels, 1, 0),
                    new Notes(warnings, new Fields(image.file), List.of(), storage));
        }
    }

    private static Region region(DicomImage image, List<Item> stated, List<String> warnings) {
        List<Region> tissue = stated.stream()
                .filter(item -> TWO_DIMENSIONAL.equals(item.values().get(REGION_FORMAT))
                        && TISSUE.contains(item.values().getOrDefault(REGION_DATA_TYPE, ""))
                        && CENTIMETRES.equals(item.values().get(REGION_UNITS_X))
                        && CENTIMETRES.equals(item.values().get(REGION_UNITS_Y)))
                .map(item -> region(image, item))
                .sorted(Comparator.comparingLong(region -> (long) -region.width * region.height))
                .toList();
        if (tissue.isEmpty()) {
            if (image.text(DicomTag.PIXEL_SPACING).isEmpty()) {
                warnings.add("it has no calibrated region of tissue, so the whole screen is read.");
                return new Region(0, 0, image.columns(), image.rows(), 1, 1);
            }
            double[] spacing = image.numbers(DicomTag.PIXEL_SPACING, 2);
            return new Region(0, 0, image.columns(), image.rows(), spacing[1], spacing[0]);
        }
        Region largest = tissue.get(0);
        if (largest.width < image.columns() || largest.height < image.rows()) {
            warnings.add("only its " + (tissue.size() > 1 ? "largest " : "") + "region of tissue is read, so indices"
                    + " count from column " + largest.left + " and row " + largest.top + " of the screen.");
        }
        return largest;
    }

    private static Region region(DicomImage image, Item item) {
        Fields fields = new Fields(image.file);
        item.values().forEach((tag, value) -> fields.put(tag.toString(), value));
        int left = (int) fields.whole(REGION_MIN_X.toString(), 0, image.columns() - 1L);
        int top = (int) fields.whole(REGION_MIN_Y.toString(), 0, image.rows() - 1L);
        // Some scanners state the size where the last index belongs.
        long right = Math.min(image.columns() - 1L, fields.whole(REGION_MAX_X.toString(), left, Integer.MAX_VALUE));
        long bottom = Math.min(image.rows() - 1L, fields.whole(REGION_MAX_Y.toString(), top, Integer.MAX_VALUE));
        double stepX = 10 * Math.abs(fields.numbers(REGION_DELTA_X.toString(), 1)[0]);
        double stepY = 10 * Math.abs(fields.numbers(REGION_DELTA_Y.toString(), 1)[0]);
        if (!(stepX > 0 && stepY > 0)) {
            throw new BadInputException(image.file, "has a region whose pixels have no size. Export it again.");
        }
        return new Region(left, top, (int) right - left + 1, (int) bottom - top + 1, stepX, stepY);
    }
}
