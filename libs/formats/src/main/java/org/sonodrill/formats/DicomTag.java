package org.sonodrill.formats;

import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The DICOM attributes that are read. No other is kept, so neither the patient's name nor number is. */
enum DicomTag {
    STORED_SOP_CLASS(0x00020002, Kind.TEXT),
    TRANSFER_SYNTAX(0x00020010, Kind.TEXT),
    IMAGE_TYPE(0x00080008, Kind.TEXT),
    SOP_CLASS(0x00080016, Kind.TEXT),
    SOP_INSTANCE(0x00080018, Kind.TEXT),
    MODALITY(0x00080060, Kind.TEXT),
    CODE_VALUE(0x00080100, Kind.TEXT),
    CODING_SCHEME(0x00080102, Kind.TEXT),
    CODE_MEANING(0x00080104, Kind.TEXT),
    SERIES_DESCRIPTION(0x0008103E, Kind.TEXT),
    SLICE_THICKNESS(0x00180050, Kind.TEXT),
    SPACING_BETWEEN_SLICES(0x00180088, Kind.TEXT),
    ULTRASOUND_REGIONS(0x00186011, Kind.SEQUENCE),
    REGION_FORMAT(0x00186012, Kind.SHORT),
    REGION_DATA_TYPE(0x00186014, Kind.SHORT),
    REGION_MIN_X(0x00186018, Kind.LONG),
    REGION_MIN_Y(0x0018601A, Kind.LONG),
    REGION_MAX_X(0x0018601C, Kind.LONG),
    REGION_MAX_Y(0x0018601E, Kind.LONG),
    REGION_UNITS_X(0x00186024, Kind.SHORT),
    REGION_UNITS_Y(0x00186026, Kind.SHORT),
    REGION_DELTA_X(0x0018602C, Kind.DOUBLE),
    REGION_DELTA_Y(0x0018602E, Kind.DOUBLE),
    SERIES(0x0020000E, Kind.TEXT),
    SERIES_NUMBER(0x00200011, Kind.TEXT),
    ACQUISITION_NUMBER(0x00200012, Kind.TEXT),
    IMAGE_POSITION(0x00200032, Kind.TEXT),
    IMAGE_ORIENTATION(0x00200037, Kind.TEXT),
    FRAME_OF_REFERENCE(0x00200052, Kind.TEXT),
    PLANE_POSITION(0x00209113, Kind.SEQUENCE),
    PLANE_ORIENTATION(0x00209116, Kind.SEQUENCE),
    SAMPLES_PER_PIXEL(0x00280002, Kind.SHORT),
    PHOTOMETRIC(0x00280004, Kind.TEXT),
    PLANAR_CONFIGURATION(0x00280006, Kind.SHORT),
    NUMBER_OF_FRAMES(0x00280008, Kind.TEXT),
    ROWS(0x00280010, Kind.SHORT),
    COLUMNS(0x00280011, Kind.SHORT),
    PIXEL_SPACING(0x00280030, Kind.TEXT),
    BITS_ALLOCATED(0x00280100, Kind.SHORT),
    BITS_STORED(0x00280101, Kind.SHORT),
    HIGH_BIT(0x00280102, Kind.SHORT),
    PIXEL_REPRESENTATION(0x00280103, Kind.SHORT),
    PIXEL_PADDING(0x00280120, Kind.SHORT),
    RESCALE_INTERCEPT(0x00281052, Kind.TEXT),
    RESCALE_SLOPE(0x00281053, Kind.TEXT),
    PALETTE_DESCRIPTOR(0x00281101, Kind.SHORTS),
    PALETTE_RED(0x00281201, Kind.SHORTS),
    PALETTE_GREEN(0x00281202, Kind.SHORTS),
    PALETTE_BLUE(0x00281203, Kind.SHORTS),
    LOSSY_COMPRESSION(0x00282110, Kind.TEXT),
    MODALITY_LUT(0x00283000, Kind.SEQUENCE),
    PIXEL_MEASURES(0x00289110, Kind.SEQUENCE),
    PIXEL_VALUE_TRANSFORMATION(0x00289145, Kind.SEQUENCE),
    SEGMENTATION_TYPE(0x00620001, Kind.TEXT),
    SEGMENTS(0x00620002, Kind.SEQUENCE),
    SEGMENT_NUMBER(0x00620004, Kind.SHORT),
    SEGMENT_LABEL(0x00620005, Kind.TEXT),
    SEGMENT_IDENTIFICATION(0x0062000A, Kind.SEQUENCE),
    REFERENCED_SEGMENT(0x0062000B, Kind.SHORT),
    MAXIMUM_FRACTION(0x0062000E, Kind.SHORT),
    SEGMENT_TYPE_CODE(0x0062000F, Kind.SEQUENCE),
    ROIS(0x30060020, Kind.SEQUENCE),
    ROI_NUMBER(0x30060022, Kind.TEXT),
    ROI_FRAME_OF_REFERENCE(0x30060024, Kind.TEXT),
    ROI_NAME(0x30060026, Kind.TEXT),
    ROI_CONTOURS(0x30060039, Kind.SEQUENCE),
    CONTOURS(0x30060040, Kind.SEQUENCE),
    CONTOUR_TYPE(0x30060042, Kind.TEXT),
    CONTOUR_POINTS(0x30060046, Kind.TEXT),
    CONTOUR_DATA(0x30060050, Kind.LONG_TEXT),
    ROI_OBSERVATIONS(0x30060080, Kind.SEQUENCE),
    REFERENCED_ROI(0x30060084, Kind.TEXT),
    ROI_CODE(0x30060086, Kind.SEQUENCE),
    SHARED_GROUPS(0x52009229, Kind.SEQUENCE),
    PER_FRAME_GROUPS(0x52009230, Kind.SEQUENCE);

    enum Kind {
        TEXT,
        LONG_TEXT,
        SHORT,
        SHORTS,
        LONG,
        DOUBLE,
        SEQUENCE
    }

    private static final Map<Integer, DicomTag> BY_CODE =
            Arrays.stream(values()).collect(Collectors.toUnmodifiableMap(tag -> tag.code, Function.identity()));

    final int code;
    final Kind kind;
    private final String label;

    DicomTag(int code, Kind kind) {
        this.code = code;
        this.kind = kind;
        String words = name().toLowerCase(Locale.ROOT).replace('_', ' ');
        label = String.format("%s (%04X,%04X)", words, code >>> 16, code & 0xffff);
    }

    static @Nullable DicomTag of(int code) {
        return BY_CODE.get(code);
    }

    @Override
    public String toString() {
        return label;
    }
}
