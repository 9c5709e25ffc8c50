package org.sonodrill.anatomy;

import java.util.Arrays;
import org.sonodrill.anatomy.SpineCurve.Section;
import org.sonodrill.imaging.Volume;

/** Invents a CT for labels that came without one. Only the outline of the bone is the patient's own. */
public final class SoftTissue {
    private static final int AIR_BEHIND_MM = 28;
    private static final int HALF_WIDTH_MM = 80;
    private static final int BEYOND_ENDS_MM = 28;
    private static final int IN_FRONT_MM = 6;
    private static final int GRAIN_BITS = 12;

    private final BoneMask mask;
    private final Noise trabeculae;
    private final double cancellousHu;
    private final double bodyCortexHu;
    private final double archCortexHu;
    private final double[] grainHu = new double[1 << GRAIN_BITS];
    private long grainState;

    private SoftTissue(BoneMask mask, SeededRandom random) {
        this.mask = mask;
        trabeculae = new Noise(random);
        cancellousHu = random.between(80, 240);
        bodyCortexHu = random.between(400, 700);
        archCortexHu = random.between(700, 1100);
        // From a smooth reconstruction to a sharp bone kernel.
        double deviationHu = 7 * Math.pow(5, random.between(0, 1));
        Arrays.setAll(grainHu, n -> random.spread(deviationHu));
        grainState = random.seed();
    }

    /**
     * Returns a CT in Hounsfield units on a grid of its own: 1 mm voxels along the RAS axes, with at least 25 mm of air
     * behind the skin and 70 mm either side of the midline. A seed always gives the same tissues.
     *
     * @param verseLabels on any grid. Every positive value is bone, and those up to 28 mark the spine.
     * @throws org.sonodrill.files.BadInputException if the labels hold no vertebra, or are too large for a spine
     */
    public static Volume around(Volume verseLabels, long seed) {
        SeededRandom random = new SeededRandom(seed);
        BoneMask mask = new BoneMask(verseLabels);
        Box bones = mask.box();
        int z0 = bones.z0() - BEYOND_ENDS_MM;
        int z1 = bones.z1() + BEYOND_ENDS_MM;
        SpineCurve curve = new SpineCurve(mask, z0, z1);
        Flesh flesh = new Flesh(random, (z0 + z1) / 2.0);

        int x0 = bones.x0();
        int x1 = bones.x1();
        double backY = bones.y0();
        for (int z = z0; z <= z1; z++) {
            Section section = curve.at(z);
            int midline = (int) Math.round(section.tipX());
            x0 = Math.min(x0, midline - HALF_WIDTH_MM);
            x1 = Math.max(x1, midline + HALF_WIDTH_MM);
            for (int x = midline - HALF_WIDTH_MM; x <= midline + HALF_WIDTH_MM; x += 5) {
                backY = Math.min(backY, flesh.column(section, x, z).skinY());
            }
        }
        Box box = new Box(x0, (int) Math.floor(backY) - AIR_BEHIND_MM, z0, x1, bones.y1() + IN_FRONT_MM, z1);
        return Volume.of(box.grid(), new SoftTissue(mask, random).scan(box, curve, flesh));
    }

    private short[] scan(Box box, SpineCurve curve, Flesh flesh) {
        short[] ct = new short[box.size()];
        for (int z = box.z0(); z <= box.z1(); z++) {
            Section section = curve.at(z);
            for (int x = box.x0(); x <= box.x1(); x++) {
                scanColumn(ct, box, flesh.column(section, x, z), x, z);
            }
        }
        return ct;
    }

    private void scanColumn(short[] ct, Box box, Flesh.Column column, int x, int z) {
        Box bones = mask.box();
        for (int y = box.y0(); y <= box.y1(); y++) {
            double hu = column.hu(y);
            if (bones.contains(x, y, z)) {
                int offset = bones.offset(x, y, z);
                if (mask.surrounded(offset) > 0) {
                    hu = withBone(hu, offset, column.archShare(y), trabeculae.at(x / 3.0, y / 3.0, z / 4.0));
                }
            }
            ct[box.offset(x, y, z)] = (short) (hu + grain());
        }
    }

    /** The arch has a thick, dense shell, and the body a thin one. */
    private double withBone(double fleshHu, int offset, double archShare, double texture) {
        double surrounded = mask.surrounded(offset);
        double shell = Blend.clamp((Blend.mix(0.85, 0.97, archShare) - surrounded) * 5);
        double marrowHu = cancellousHu + 60 * archShare + 45 * texture;
        double boneHu = Blend.mix(marrowHu, Blend.mix(bodyCortexHu, archCortexHu, archShare), shell);
        // A scanner's blur spreads a little of the shell's density outside it.
        return Blend.mix(fleshHu, boneHu, Blend.mix(mask.share(offset), surrounded, 0.2));
    }

    /** Picks from a table by a linear congruence, since a normal draw for each voxel would cost more than the rest. */
    private double grain() {
        grainState = grainState * 6364136223846793005L + 1442695040888963407L;
        return grainHu[(int) (grainState >>> (Long.SIZE - GRAIN_BITS))];
    }
}
