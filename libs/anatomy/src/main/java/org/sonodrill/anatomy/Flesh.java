package org.sonodrill.anatomy;

import static org.sonodrill.anatomy.Blend.bump;
import static org.sonodrill.anatomy.Blend.clamp;
import static org.sonodrill.anatomy.Blend.ellipse;
import static org.sonodrill.anatomy.Blend.inside;
import static org.sonodrill.anatomy.Blend.mix;

import org.sonodrill.anatomy.SpineCurve.Section;

/** One patient's soft tissues, laid in layers round the spine's curve. Coordinates are RAS millimetres. */
final class Flesh {
    static final double AIR_HU = -1000;
    private static final double FAT_HU = -100;
    private static final double SKIN_HU = 45;
    private static final double FASCIA_HU = 85;
    private static final double DISC_HU = 80;
    private static final double CANAL_HU = 15;
    private static final double MIN_FAT_MM = 3;

    private final Noise noise;
    private final double muscleHu;
    private final double fatMm;
    private final double fatGainDownwardsPerMm;
    private final double dermisMm;
    private final double muscleBulgeMm;
    private final double furrowMm;
    private final double backRadiusMm;
    private final double multifidusWidthMm;
    private final double marbling;
    private final double middleZ;

    Flesh(SeededRandom random, double middleZ) {
        this.middleZ = middleZ;
        noise = new Noise(random);
        double build = random.between(0, 1);
        fatMm = 5 + 45 * build * Math.sqrt(build);
        fatGainDownwardsPerMm = random.between(0, 0.003);
        muscleHu = random.between(28, 58);
        dermisMm = random.between(1.8, 3.2);
        muscleBulgeMm = random.between(0, 8);
        furrowMm = random.between(0.5, 3.5);
        backRadiusMm = random.between(250, 800);
        multifidusWidthMm = random.between(22, 32);
        marbling = clamp(0.4 * build + random.between(0, 0.6));
    }

    Column column(Section spine, int x, int z) {
        return new Column(spine, x, z);
    }

    /** The tissues along one line from back to front. */
    final class Column {
        private final Section spine;
        private final int x;
        private final int z;
        private final double lateralMm;
        private final double reachMm;
        private final double fasciaY;
        private final double skinY;
        private final double membraneY;
        private final double muscleFloorY;
        private final double waveMm;

        private Column(Section spine, int x, int z) {
            this.spine = spine;
            this.x = x;
            this.z = z;
            lateralMm = Math.abs(x - spine.tipX());
            reachMm = Math.max(30, spine.bodyY() - spine.tipY());
            waveMm = 3 * noise.at(x / 25.0, 3.5, z / 40.0);
            double flank = lateralMm * lateralMm / (2 * backRadiusMm);
            double bulge = (muscleBulgeMm + 0.5 * waveMm) * bump(lateralMm - 34, 34);
            fasciaY = spine.tipY() - 2 + flank - bulge;
            double trend = 1 + fatGainDownwardsPerMm * Math.max(-100, Math.min(100, middleZ - z));
            double fat = fatMm * trend * (1 + 0.15 * noise.at(x / 60.0, 9.5, z / 60.0));
            // Fat fills much of the valley between the two muscles, and leaves only a shallow furrow.
            double cover = fat - 0.6 * bulge - furrowMm * bump(lateralMm, 18);
            skinY = fasciaY - dermisMm + Blend.union(-cover, -MIN_FAT_MM, 3);
            membraneY = mix(skinY, fasciaY, 0.55 + 0.2 * noise.at(x / 30.0, 15.5, z / 35.0));
            muscleFloorY = spine.bodyY() - 0.4 * reachMm + waveMm;
        }

        double skinY() {
            return skinY;
        }

        /** Returns 1 in the vertebral arch and its processes, falling to 0 in the body. */
        double archShare(int y) {
            return clamp((spine.bodyY() - y) / reachMm * 6 - 1);
        }

        double hu(int y) {
            if (y < skinY - 1) {
                return AIR_HU;
            }
            double hu = y < fasciaY ? underSkin(y) : y < muscleFloorY ? backMuscle(y) : besideBodies(y);
            if (y < fasciaY + 2) {
                hu = mix(hu, FASCIA_HU, bump(y - fasciaY, 1.8));
                hu = mix(hu, SKIN_HU, inside(y - skinY - dermisMm));
                // A ramp two voxels long interpolates to the same surface wherever it falls between voxels.
                return mix(hu, AIR_HU, inside((y - skinY) / 2));
            }
            double sideways = x - mix(spine.bodyX(), spine.tipX(), 0.37);
            if (Math.abs(sideways) < 14) {
                double canal = ellipse(sideways, y - spine.bodyY() + 0.37 * reachMm, 10, 7.5);
                hu = mix(mix(hu, FAT_HU / 2, inside(canal - 1.5)), CANAL_HU, inside(canal));
            }
            return hu;
        }

        /** Fat, split by the superficial fascia and by finer walls between its lobules. */
        private double underSkin(int y) {
            double walls = bump(noise.at(x / 16.0, (y - skinY) / 5.0, z / 22.0), 0.12);
            return mix(FAT_HU + 40 * walls, 10, bump(y - membraneY, 1.3));
        }

        private double backMuscle(int y) {
            double depth = y - fasciaY;
            // Fibres run along the spine, and sink and spread as they descend.
            double streaks = noise.at(
                    (lateralMm + 0.15 * z) / 6 + (x < spine.tipX() ? 16 : 0), (depth + 0.12 * z) / 3.2, z / 38.0);
            double nearArch = bump(lateralMm - 10, 22) * clamp(depth / (0.4 * reachMm));
            double fat = clamp((streaks - 0.72 + 0.55 * marbling + 0.4 * nearArch) * (3 - 1.8 * marbling));
            double multifidus = ellipse(
                    lateralMm + waveMm + 1.5 * streaks, depth - 0.36 * reachMm, multifidusWidthMm, 0.45 * reachMm);
            double longissimus = lateralMm - multifidusWidthMm - 30 + 0.35 * depth - waveMm + 2 * streaks;
            double planes = Math.max(bump(multifidus, 1.2 + marbling), bump(longissimus, 1.2 + marbling));
            double floor = bump(y - muscleFloorY, 2.5) * clamp(lateralMm / 5 - 4);
            double hu = mix(muscleHu + 6 * streaks, FAT_HU, Math.max(fat, 0.85 * Math.max(planes, floor)));
            double midlineX = mix(spine.tipX(), spine.bodyX(), depth / reachMm);
            return mix(hu, FASCIA_HU, inside(Math.abs(x - midlineX) - 2));
        }

        /** Discs, psoas and quadratus lumborum, in retroperitoneal fat. */
        private double besideBodies(int y) {
            double sideways = Math.abs(x - spine.bodyX());
            double forwards = y - spine.bodyY();
            double psoas = ellipse(sideways - 0.52 * reachMm + waveMm, forwards + 5, 16, 21);
            double quadratus = y - muscleFloorY - 13;
            double hu = mix(FAT_HU, muscleHu, inside(Math.min(psoas, quadratus)));
            return mix(hu, DISC_HU, inside(ellipse(sideways, forwards, 0.34 * reachMm, 0.26 * reachMm)));
        }
    }
}
