package org.sonodrill.anatomy;

import static java.lang.Math.toRadians;

import java.util.ArrayList;
import java.util.List;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Volume;

/** Makes varied lumbar spines, with their CTs, from anatomical dimensions alone. No scan goes into them. */
public final class SpineGenerator {
    private static final int SACRUM_LABEL = 26;
    /** Beyond the VerSe values, so that the ribs count as bone but not as part of the spine. */
    private static final int LEFT_RIB_LABEL = 101;

    private static final int RIGHT_RIB_LABEL = 102;
    private static final int L3_SEGMENT = 3;

    private SpineGenerator() {}

    /** Returns T12 to L5 in 1 mm voxels, with L3's body near the origin. A seed always gives the same patient. */
    public static GeneratedPatient generate(long seed) {
        SeededRandom random = new SeededRandom(seed);
        List<Bone> bones = bones(random);
        Box whole = bones.stream().map(Bone::box).reduce(Box::union).orElseThrow();
        byte[] allBones = Bone.label(bones, whole, random.between(0.8, 2.2));
        Volume ct = SoftTissue.around(Volume.ofUnsignedBytes(whole.grid(), allBones), random.seed());

        Box scanned = Box.of(ct.grid());
        byte[] labels = new byte[scanned.size()];
        whole.forEach((x, y, z) -> {
            byte label = allBones[whole.offset(x, y, z)];
            if (label > 0 && label < SACRUM_LABEL) {
                labels[scanned.offset(x, y, z)] = label;
            }
        });
        return new GeneratedPatient(ct, Volume.ofUnsignedBytes(ct.grid(), labels));
    }

    private static List<Bone> bones(SeededRandom random) {
        Physique physique = new Physique(random);
        List<Vertebra> vertebrae = new ArrayList<>();
        for (Placement place : stack(physique, posture(physique, random), random)) {
            vertebrae.add(new Vertebra(physique, vertebrae.size(), place, random));
        }
        Noise noise = new Noise(random);
        double roughnessMm = 0.5 + 0.7 * physique.wear();
        List<Bone> bones = new ArrayList<>();
        for (int segment = 0; segment < Physique.SACRUM; segment++) {
            List<Solid> parts = vertebrae.get(segment).partsAbove(vertebrae.get(segment + 1));
            bones.add(new Bone(Level.T12.verseLabel() + segment, parts, noise, roughnessMm));
        }
        bones.add(new Bone(SACRUM_LABEL, vertebrae.get(Physique.SACRUM).partsAsSacrum(), noise, roughnessMm));
        bones.add(new Bone(LEFT_RIB_LABEL, vertebrae.get(0).rib(Side.LEFT), noise, roughnessMm));
        bones.add(new Bone(RIGHT_RIB_LABEL, vertebrae.get(0).rib(Side.RIGHT), noise, roughnessMm));
        return bones;
    }

    /** Returns each segment's attitude: lordosis, one sideways curve, and the twist that goes with such a curve. */
    private static List<Rotation> posture(Physique physique, SeededRandom random) {
        double[] pitchDeg = new double[Physique.SEGMENTS];
        for (int segment = 1; segment < Physique.SEGMENTS; segment++) {
            pitchDeg[segment] = pitchDeg[segment - 1] - physique.of(Measure.LORDOSIS_BELOW_DEG, segment - 1);
        }
        double levelDeg = pitchDeg[L3_SEGMENT] - 3 + random.spread(4.5);
        double curveDeg = random.spread(2.5 + 5 * physique.wear());
        double apex = random.between(1.5, 4);
        double rollDeg = random.spread(2.5);
        List<Rotation> attitudes = new ArrayList<>();
        for (int segment = 0; segment < Physique.SEGMENTS; segment++) {
            double phase = (segment - apex) * Math.PI / 6;
            double tiltDeg = curveDeg * Math.sin(phase) + random.spread(0.6);
            // At the apex the bodies turn towards the convex side.
            double twistDeg = rollDeg - curveDeg * Math.cos(phase) + random.spread(1);
            attitudes.add(Rotation.exp(Vec3.Y.times(toRadians(tiltDeg)))
                    .times(Rotation.exp(Vec3.X.times(toRadians(pitchDeg[segment] - levelDeg))))
                    .times(Rotation.exp(Vec3.Z.times(toRadians(twistDeg)))));
        }
        return attitudes;
    }

    private static List<Placement> stack(Physique physique, List<Rotation> attitudes, SeededRandom random) {
        Vec3[] centres = new Vec3[Physique.SEGMENTS];
        centres[0] = Vec3.ZERO;
        double slipMm = 0.3 + 0.6 * physique.wear();
        for (int lower = 1; lower < Physique.SEGMENTS; lower++) {
            int upper = lower - 1;
            double disc = physique.of(Measure.DISC_BELOW_MM, upper) * (1 - physique.wear() * random.between(0.15, 0.7));
            double upperReach = (physique.of(Measure.BODY_HEIGHT_MM, upper) + disc) / 2;
            double lowerReach = (physique.of(Measure.BODY_HEIGHT_MM, lower) + disc) / 2;
            centres[lower] = centres[upper]
                    .minus(attitudes
                            .get(upper)
                            .apply(new Vec3(random.spread(slipMm), random.spread(1.5 * slipMm), upperReach)))
                    .minus(attitudes.get(lower).apply(Vec3.Z.times(lowerReach)));
        }
        List<Placement> places = new ArrayList<>();
        for (int segment = 0; segment < Physique.SEGMENTS; segment++) {
            places.add(Placement.of(centres[segment].minus(centres[L3_SEGMENT]), attitudes.get(segment)));
        }
        return places;
    }
}
