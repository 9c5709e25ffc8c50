package org.sonodrill.planning.labels;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.imaging.VoxelBox;
import org.sonodrill.planning.shape.Boxes;

/**
 * The vertebrae that a threshold finds in the CT of a phantom, with whatever they enclose.
 *
 * @param pieces the most cranial first
 * @param joined whether any had to be cut from another
 */
record PhantomBones(double thresholdHu, double mediumHu, double boneHu, List<Piece> pieces, boolean joined) {
    /** Above the noise of a block, and below the contrast of any plastic that a threshold can part from water. */
    private static final double MIN_CONTRAST_HU = 60;

    /** The shell of a small vertebra. */
    private static final double MIN_SOLID_CUBIC_METRES = 3e-6;

    /** More than a spine with its pelvis. */
    private static final double MAX_SOLID_CUBIC_METRES = 2500e-6;

    /** A threshold that is off by this share of the contrast moves an edge by a tenth of its blur. */
    private static final double CLOSE_ENOUGH = 0.05;

    /** A cast is one material throughout, and foam or infill is below this range. */
    private static final double[] MARROW_HU = {30, 500};

    private static final double MIN_CORTEX_STEP_HU = 200;
    private static final double CORTEX_QUANTILE = 0.95;
    private static final double CENTRE_METRES = 0.005;

    /** One vertebra, as voxels of the CT. */
    record Piece(Vec3 bodyCentre, VoxelBox box, BitSet voxels) {}

    /** Without a threshold, takes the one halfway between bone and medium, where a blurred edge truly lies. */
    static Optional<PhantomBones> find(Volume ct, Materials materials, @Nullable Double thresholdHu) {
        OptionalDouble bath = materials.bathHu();
        if (thresholdHu != null) {
            return at(ct, thresholdHu, bath.orElse(thresholdHu) < thresholdHu ? bath.orElseThrow() : Materials.AIR_HU);
        }
        Optional<PhantomBones> wet = bath.isPresent()
                ? halfway(ct, materials, bath.getAsDouble(), bath.getAsDouble() + MIN_CONTRAST_HU)
                : Optional.empty();
        return wet.or(() -> halfway(ct, materials, Materials.AIR_HU, Materials.AIR_HU / 2));
    }

    boolean isDry() {
        return mediumHu == Materials.AIR_HU;
    }

    /** Returns why these may be a patient's bones after all, worded to follow the file's name. */
    Optional<String> signOfAPatient(Volume ct) {
        for (Piece piece : pieces) {
            double inside = Materials.median(piece.voxels.stream()
                            .filter(n -> Boxes.centreOf(ct.grid(), n).distanceTo(piece.bodyCentre) < CENTRE_METRES)
                            .mapToDouble(ct::at))
                    .orElse(Double.NaN);
            double[] sorted = piece.voxels.stream().mapToDouble(ct::at).sorted().toArray();
            double cortex = sorted[(int) (CORTEX_QUANTILE * sorted.length)];
            if (inside > MARROW_HU[0] && inside < MARROW_HU[1] && cortex - inside > MIN_CORTEX_STEP_HU) {
                return Optional.of(
                        "shows marrow (" + Math.round(inside) + " HU) in a cortex (" + Math.round(cortex) + " HU)");
            }
        }
        return Optional.empty();
    }

    private static Optional<PhantomBones> halfway(Volume ct, Materials materials, double mediumHu, double leastHu) {
        OptionalDouble dense = materials.medianAbove(leastHu);
        // The tub or the couch may have set that value, and then the bone is among what is denser still.
        for (int tries = 0; tries < 3 && dense.isPresent(); tries++) {
            Optional<PhantomBones> found = at(ct, (mediumHu + dense.getAsDouble()) / 2, mediumHu);
            if (found.isPresent()) {
                return found.map(first -> first.centred(ct));
            }
            dense = materials.medianAbove(dense.getAsDouble() + MIN_CONTRAST_HU);
        }
        return Optional.empty();
    }

    /** Only the bones themselves tell their value, so the first threshold may need correcting. */
    private PhantomBones centred(Volume ct) {
        double better = (mediumHu + boneHu) / 2;
        return Math.abs(better - thresholdHu) < CLOSE_ENOUGH * (boneHu - mediumHu)
                ? this
                : at(ct, better, mediumHu).orElse(this);
    }

    private static Optional<PhantomBones> at(Volume ct, double thresholdHu, double mediumHu) {
        Grid grid = ct.grid();
        var dense = new Volume(grid, n -> ct.at(n) > thresholdHu ? 1 : 0);
        List<Piece> pieces = new ArrayList<>();
        boolean joined = false;
        for (int[] solid :
                Components.split(dense, 1, VoxelBox.covering(grid, grid).within(grid, 0))) {
            double size = solid.length * Boxes.voxelCubicMetres(grid);
            if (size >= MIN_SOLID_CUBIC_METRES && size <= MAX_SOLID_CUBIC_METRES) {
                List<Piece> parts = split(grid, solid);
                joined |= parts.size() > 1;
                pieces.addAll(parts);
            }
        }
        pieces.sort(Comparator.comparingDouble(piece -> -piece.bodyCentre.z()));
        OptionalDouble boneHu = Materials.median(pieces.stream()
                .flatMapToInt(piece -> piece.voxels.stream())
                .mapToDouble(ct::at)
                .filter(hu -> hu > thresholdHu));
        return boneHu.isEmpty()
                ? Optional.empty()
                : Optional.of(new PhantomBones(thresholdHu, mediumHu, boneHu.getAsDouble(), pieces, joined));
    }

    private static List<Piece> split(Grid grid, int[] solid) {
        VoxelBox box = Components.bounds(grid, solid).grownBy(1).within(grid, 0);
        Grid small = box.of(grid);
        byte[] mask = new byte[small.voxelCount()];
        Arrays.stream(solid).forEach(n -> mask[moved(n, grid, small, -box.i0(), -box.j0(), -box.k0())] = 1);
        Volume filled = Cavities.of(Volume.ofUnsignedBytes(small, mask), 1).filled();
        var splitter = new VertebraSplitter(filled);
        List<BitSet> voxels =
                splitter.centres().stream().map(centre -> new BitSet()).toList();
        for (int n = 0; n < mask.length && !voxels.isEmpty(); n++) {
            int owner = filled.at(n) == 1 ? splitter.ownerOf(Boxes.centreOf(small, n)) : -1;
            if (owner >= 0) {
                voxels.get(owner).set(moved(n, small, grid, box.i0(), box.j0(), box.k0()));
            }
        }
        return IntStream.range(0, voxels.size())
                .filter(n -> !voxels.get(n).isEmpty())
                .mapToObj(n -> new Piece(
                        splitter.centres().get(n),
                        Components.bounds(grid, voxels.get(n).stream().toArray()),
                        voxels.get(n)))
                .toList();
    }

    private static int moved(int offset, Grid from, Grid to, int di, int dj, int dk) {
        int row = offset / from.ni();
        return to.offset(offset % from.ni() + di, row % from.nj() + dj, row / from.nj() + dk);
    }
}
