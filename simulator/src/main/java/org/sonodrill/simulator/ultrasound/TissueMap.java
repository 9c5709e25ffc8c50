package org.sonodrill.simulator.ultrasound;

import org.sonodrill.anatomy.Tissue;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.simulator.patient.Anatomy;

/**
 * Says whether air, fat, muscle or bone lies at any point of a box of the {@link Home} frame. Points are given in cells
 * of its lattice, whose axes (i, j, k) run along (z, x, y), so that a scan line reads consecutive memory.
 */
@SuppressWarnings("EnumOrdinal") // The tables are built from Tissue.values(), and never stored.
final class TissueMap {
    static final double CELL_METRES = 0.001;
    private static final double CELLS_PER_METRE = 1 / CELL_METRES;

    /** Room for the blurs, which wrap around at the faces. */
    private static final Vec3 MARGIN = Vec3.ofMillimetres(6, 6, 6);

    private static final double EDGE_BLUR_CELLS = 0.8;
    private static final double DENOISING_BLUR_CELLS = 1.6;

    /** The share of labelled bone in the blurred mask above which a bright voxel is only that bone's halo. */
    private static final float HALO = 0.01f;

    private static final float MUSCLE_HOUNSFIELD = 40;

    private static final Tissue[] TISSUES = Tissue.values();
    private static final int TISSUE_BITS = 7;
    private static final int MAY_CHANGE_SOFT = 8;
    private static final int MAY_BE_HARD = 16;
    private static final int MAY_BE_LABELLED = 32;

    private final Box box;
    private final Vec3 origin;
    private final Vertebrae labelled;

    /** Hounsfield units without the labelled bone: it bounds air and unlabelled bone. */
    private final Field hard;

    /** Denoised Hounsfield units of soft tissue alone, continued into air and bone: it parts fat from muscle. */
    private final Field soft;

    /** All bone, blurred until its normals no longer show the CT's slices. */
    private final Field smoothBone;

    /** For each cell, its tissue if it has only one; otherwise which fields decide. */
    private final byte[] kinds;

    /** For each cell, how many cells away the nearest one with a boundary is, along the axis where it is furthest. */
    private final byte[] clearances;

    TissueMap(Anatomy anatomy, double fatBorderErrorHounsfield, Pose<Patient, Home> patientFromHome, Box box) {
        this.box = box;
        Box padded = box.grownBy(MARGIN).roundedOutTo(CELL_METRES);
        origin = padded.low();
        Grid cells = Grid.covering(origin, padded.high(), CELL_METRES);
        int ni = cells.nk();
        int nj = cells.ni();
        Grid lattice = new Grid(
                ni,
                nj,
                cells.nj(),
                patientFromHome.apply(origin),
                patientFromHome.rotate(cells.stepK()),
                patientFromHome.rotate(cells.stepI()),
                patientFromHome.rotate(cells.stepJ()));
        labelled = Vertebrae.of(anatomy, lattice);
        Field raw = new Field(ni, nj, lattice.nk(), n -> {
            int row = n / ni;
            int plane = row / nj;
            return anatomy.hounsfieldAt(lattice.pointAt(n % ni, row % nj, plane));
        });
        Field mask = raw.with(n -> {
            int row = n / ni;
            int plane = row / nj;
            return labelled.at((float) (n % ni), (float) (row % nj), (float) plane);
        });

        double sliceBlur = Math.max(1.2, Math.min(2, 0.7 * anatomy.sliceMetres() * CELLS_PER_METRE));
        float[] halo = mask.blurred(sliceBlur).values;
        hard = raw.with(n -> halo[n] > HALO ? Math.min(raw.values[n], MUSCLE_HOUNSFIELD) : raw.values[n])
                .blurred(EDGE_BLUR_CELLS);
        soft = softTissue(raw, hard, mask, (float) fatBorderErrorHounsfield);
        smoothBone = raw.with(n -> Tissue.ofHounsfield(hard.values[n]) == Tissue.BONE ? 1 : mask.values[n])
                .blurred(sliceBlur);
        kinds = kinds(mask.values, halo);
        clearances = clearances();
    }

    Box box() {
        return box;
    }

    float cellI(double z) {
        return (float) ((z - origin.z()) * CELLS_PER_METRE);
    }

    float cellJ(double x) {
        return (float) ((x - origin.x()) * CELLS_PER_METRE);
    }

    float cellK(double y) {
        return (float) ((y - origin.y()) * CELLS_PER_METRE);
    }

    Vertebrae vertebrae() {
        return labelled;
    }

    /** The vertebrae are this map's own, perhaps turned. */
    Tissue tissueAt(float i, float j, float k, Vertebrae vertebrae) {
        int kind = kinds[offset(i, j, k)];
        if ((kind & MAY_BE_LABELLED) != 0 && vertebrae.at(i, j, k) >= 0.5f) {
            return Tissue.BONE;
        }
        if ((kind & MAY_BE_HARD) != 0) {
            Tissue tissue = Tissue.ofHounsfield(hard.at(i, j, k));
            if (isHard(tissue)) {
                return tissue;
            }
        }
        return (kind & MAY_CHANGE_SOFT) != 0 ? Tissue.ofHounsfield(soft.at(i, j, k)) : TISSUES[kind & TISSUE_BITS];
    }

    /** Returns a number of cells, perhaps zero or less, within which the tissue surely stays the same. */
    int clearanceAt(float i, float j, float k) {
        return clearances[offset(i, j, k)] - 1;
    }

    /** Returns a smooth measure that is positive in muscle and negative in fat. */
    float leannessAt(float i, float j, float k) {
        return soft.at(i, j, k) - (float) Tissue.FAT_TO_MUSCLE_HOUNSFIELD;
    }

    /** Returns the cosine of a ray's incidence on the boundary between two tissues. */
    double incidenceAt(float i, float j, float k, Ray ray, Tissue a, Tissue b) {
        boolean bone = a == Tissue.BONE || b == Tissue.BONE;
        Field field = bone ? smoothBone : (a == Tissue.AIR || b == Tissue.AIR) ? hard : soft;
        return ray.incidenceOn(
                field.slopeAt(i, j, k, 0, 1, 0), field.slopeAt(i, j, k, 0, 0, 1), field.slopeAt(i, j, k, 1, 0, 0));
    }

    private int offset(float i, float j, float k) {
        return (int) i + hard.ni * ((int) j + hard.nj * (int) k);
    }

    static boolean isHard(Tissue tissue) {
        return tissue == Tissue.AIR || tissue == Tissue.BONE;
    }

    /** Averages over soft tissue only, so that no false layer of fat or muscle lines the air or the bone. */
    private static Field softTissue(Field raw, Field hard, Field mask, float borderError) {
        Field weight = raw.with(n -> (isHard(Tissue.ofHounsfield(hard.values[n])) || mask.values[n] > 0) ? 1e-4 : 1);
        float[] sums = raw.with(n -> weight.values[n] * Math.max(-160, Math.min(120, raw.values[n])))
                .blurred(DENOISING_BLUR_CELLS)
                .values;
        float[] weights = weight.blurred(DENOISING_BLUR_CELLS).values;
        return raw.with(n -> sums[n] / weights[n] - borderError);
    }

    private byte[] kinds(float[] mask, float[] halo) {
        // Each corner sets one bit for each tissue that it shows; a cell gathers the bits of its eight corners.
        int shiftHard = TISSUES.length;
        int nearLabel = 1 << (2 * shiftHard);
        int[] seen = new int[mask.length];
        for (int n = 0; n < seen.length; n++) {
            Tissue coarse = Tissue.ofHounsfield(hard.values[n]);
            seen[n] = bit(Tissue.ofHounsfield(soft.values[n]))
                    | (bit(isHard(coarse) ? coarse : Tissue.MUSCLE) << shiftHard)
                    | ((mask[n] > 0.1f || halo[n] > 0.2f) ? nearLabel : 0);
        }
        for (int stride : new int[] {1, hard.ni, hard.ni * hard.nj}) {
            for (int n = 0; n + stride < seen.length; n++) {
                seen[n] |= seen[n + stride];
            }
        }
        byte[] result = new byte[seen.length];
        for (int n = 0; n < seen.length; n++) {
            int softSeen = seen[n] & ((1 << shiftHard) - 1);
            int hardSeen = (seen[n] & ~nearLabel) >> shiftHard;
            boolean allHard = hardSeen == bit(Tissue.AIR) || hardSeen == bit(Tissue.BONE);
            int kind = Integer.numberOfTrailingZeros(allHard ? hardSeen : softSeen);
            kind |= (!allHard && Integer.bitCount(softSeen) > 1) ? MAY_CHANGE_SOFT : 0;
            kind |= Integer.bitCount(hardSeen) > 1 ? MAY_BE_HARD : 0;
            kind |= (seen[n] & nearLabel) != 0 ? MAY_BE_LABELLED : 0;
            result[n] = (byte) kind;
        }
        return result;
    }

    private static int bit(Tissue tissue) {
        return 1 << tissue.ordinal();
    }

    /** Grows the cells with a boundary by one layer at a time. Rows wrap, which can only shorten a clearance. */
    private byte[] clearances() {
        int layers = 6;
        byte[] result = new byte[kinds.length];
        byte[] clear = new byte[kinds.length];
        byte[] shifted = new byte[kinds.length];
        for (int n = 0; n < clear.length; n++) {
            clear[n] = (byte) (kinds[n] > TISSUE_BITS ? 0 : 1);
        }
        for (int layer = 0; layer < layers; layer++) {
            for (int n = 0; n < clear.length; n++) {
                result[n] = (byte) (result[n] + clear[n]);
            }
            for (int stride : new int[] {1, hard.ni, hard.ni * hard.nj}) {
                System.arraycopy(clear, stride, shifted, 0, clear.length - stride);
                keepCommon(clear, shifted);
                System.arraycopy(clear, 0, shifted, stride, clear.length - stride);
                keepCommon(clear, shifted);
            }
        }
        return result;
    }

    private static void keepCommon(byte[] kept, byte[] other) {
        for (int n = 0; n < kept.length; n++) {
            kept[n] = (byte) (kept[n] & other[n]);
        }
    }
}
