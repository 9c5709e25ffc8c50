package org.sonodrill.registration.offline;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import org.sonodrill.anatomy.SpineGenerator;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.registration.offline.Cloud.Point;
import org.sonodrill.registration.offline.Cloud.Scan;

/** What a sweep from behind might find of a generated bone, at a random pose. */
record GeneratedScan(Cloud cloud, Pose<Patient, Scan> truth, Cloud bonePoints) {
    private static final int POINTS = 6000;

    /**
     * How bad a scan is.
     *
     * @param warpMm the rms of each of two smooth errors, over 6 and 40 mm
     * @param steadyMm the rms of a shift of the whole scan
     * @param strayShare of the points: on fascia, on a bone beside this one, and anywhere near
     */
    record Flaws(double scatterMm, double warpMm, double steadyMm, double strayShare) {
        static final Flaws USUAL = new Flaws(0.5, 0.3, 1, 0.3);

        static Flaws draw(Random random) {
            return new Flaws(random.nextDouble(0.2, 1.1), random.nextDouble(0.2, 0.6), 1.15, random.nextDouble(0.5));
        }
    }

    static BoneModel spine(long seed) {
        return BoneModel.of(SpineGenerator.generate(seed).labels(), label -> label > 0)
                .orElseThrow();
    }

    /** A bowed, twisted and three-edged shaft of 300 mm along z, with a knob at each end. */
    static BoneModel shaft(long seed) {
        var random = new Random(seed * 7919);
        double radius = random.nextDouble(6, 13);
        double bow = random.nextDouble(2, 8);
        double twist = random.nextDouble(0.003, 0.01);
        double phase = random.nextDouble(2 * Math.PI);
        return solid(p -> {
            double along = p.z() / 150;
            double knob = Math.exp(-Math.pow((p.z() - 135) / 18, 2)) + 0.6 * Math.exp(-Math.pow((p.z() + 140) / 12, 2));
            double x = p.x() - bow * along * along - 5 * knob;
            double angle = Math.atan2(p.y(), x) + twist * p.z() + phase;
            double edge = 1 + 0.12 * Math.cos(3 * angle) + 0.12 * Math.sin(2 * angle + along);
            return radius * edge * (1 + 0.08 * along + 0.7 * knob) * Math.sqrt(Math.max(0, 1 - Math.pow(along, 40)))
                    - Math.hypot(x, p.y());
        });
    }

    /** A rod along z whose section is the same everywhere, and has no symmetry. */
    static BoneModel rod() {
        return solid(p -> {
            double angle = Math.atan2(p.y(), p.x());
            return Math.abs(p.z()) > 150
                    ? -1
                    : 14 * (1 + 0.2 * Math.cos(3 * angle) + 0.2 * Math.sin(2 * angle)) - Math.hypot(p.x(), p.y());
        });
    }

    private static BoneModel solid(ToDoubleFunction<Vec3> depthMm) {
        Grid grid = Grid.covering(Vec3.ofMillimetres(-32, -32, -152), Vec3.ofMillimetres(44, 32, 152), 0.0008);
        byte[] mask = new byte[grid.voxelCount()];
        for (int n = 0; n < mask.length; n++) {
            int row = n / grid.ni();
            int slice = row / grid.nj();
            Vec3 mm = grid.pointAt(n % grid.ni(), row % grid.nj(), slice).times(1000);
            mask[n] = (byte) (Math.hypot(mm.x() - 5, mm.y()) < 36 && depthMm.applyAsDouble(mm) > 0 ? 1 : 0);
        }
        return BoneModel.of(Volume.ofUnsignedBytes(grid, mask), label -> label > 0)
                .orElseThrow();
    }

    /** Scans the bone between two heights. With beams, each point knows the direction of its sound. */
    static GeneratedScan of(BoneModel bone, double fromMm, double toMm, Flaws flaws, boolean beams, Random random) {
        ToDoubleFunction<Vec3> near = warp(0.006, random);
        ToDoubleFunction<Vec3> far = warp(0.04, random);
        double offsetMm = random.nextGaussian() * flaws.warpMm;
        Vec3 steady = gaussian(random).times(flaws.steadyMm / 1000 / Math.sqrt(3));
        double fasciaMetres = random.nextDouble(0.003, 0.012);
        List<Point> points = new ArrayList<>();
        List<Point> onBone = new ArrayList<>();
        while (points.size() < POINTS) {
            Vec3 beam = new Vec3(random.nextDouble(-0.6, 0.6), 1, random.nextDouble(-0.2, 0.2)).unit();
            Vec3 aim = Vec3.ofMillimetres(random.nextDouble(-40, 40), 0, random.nextDouble(fromMm, toMm));
            Vec3 hit = firstBone(bone, aim.minus(beam.times(0.12)), beam).orElse(null);
            if (hit == null || -bone.normalAt(hit).dot(beam) < 0.5) {
                continue;
            }
            double errorMm = offsetMm
                    + flaws.warpMm * (near.applyAsDouble(hit) + far.applyAsDouble(hit))
                    + flaws.scatterMm * random.nextGaussian();
            Vec3 at = hit.plus(bone.normalAt(hit).times(errorMm / 1000)).plus(steady);
            double kind = random.nextDouble() / flaws.strayShare;
            if (kind < 0.5) {
                at = at.minus(Vec3.Y.times(
                        fasciaMetres * (1 + 0.3 * far.applyAsDouble(hit.times(-1))) + 8 * hit.x() * hit.x()));
            } else if (kind < 0.7) {
                double across = random.nextDouble(-1, 1);
                at = Vec3.ofMillimetres(
                        50 + 12 * Math.sin(across), hit.y() * 50 - 12 * Math.cos(across), 1000 * hit.z());
            } else if (kind < 1) {
                at = at.plus(gaussian(random).times(0.003)).minus(beam.times(0.002));
            }
            var point = new Point(at, beams ? beam : Vec3.ZERO, 1);
            points.add(point);
            if (kind >= 1) {
                onBone.add(point);
            }
        }
        var motion = new Pose<Scan, Scan>(turn(random), gaussian(random).times(0.3));
        Pose<Scan, Scan> back = motion.inverse();
        return new GeneratedScan(
                new Cloud(points).moved(motion),
                new Pose<>(back.rotation(), back.origin()),
                new Cloud(onBone).moved(motion));
    }

    double errorMm(Verdict verdict) {
        return 1000 * bonePoints.gapMetres(truth, verdict.fit().orElseThrow().modelFromScan());
    }

    /** Returns the truth, shifted and turned about the scan's middle in random directions. */
    Pose<Patient, Scan> startOff(double mm, double degrees, Random random) {
        Rotation turn = Rotation.exp(gaussian(random).unit().times(Math.toRadians(degrees)));
        Vec3 centre = cloud.centroid();
        Vec3 shift = gaussian(random).unit().times(mm / 1000);
        return truth.times(new Pose<Scan, Scan>(turn, centre.plus(shift).minus(turn.apply(centre))));
    }

    private static Optional<Vec3> firstBone(BoneModel bone, Vec3 from, Vec3 beam) {
        for (double depth = 0; depth < 0.14; ) {
            Vec3 at = from.plus(beam.times(depth));
            double distance = bone.field().at(at);
            if (distance < 0.00005) {
                return Optional.of(at);
            }
            depth += Math.min(0.005, distance);
        }
        return Optional.empty();
    }

    /** Returns a smooth random field of unit variance, as a sum of waves. */
    private static ToDoubleFunction<Vec3> warp(double lengthMetres, Random random) {
        Vec3[] waves = new Vec3[16];
        double[] phases = random.doubles(waves.length, 0, 2 * Math.PI).toArray();
        for (int n = 0; n < waves.length; n++) {
            waves[n] = gaussian(random).times(1 / lengthMetres);
        }
        return at -> {
            double sum = 0;
            for (int n = 0; n < waves.length; n++) {
                sum += Math.cos(waves[n].dot(at) + phases[n]);
            }
            return sum * Math.sqrt(2.0 / waves.length);
        };
    }

    private static Rotation turn(Random random) {
        return Rotation.exp(gaussian(random).unit().times(random.nextDouble(1, Math.PI)));
    }

    private static Vec3 gaussian(Random random) {
        return new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian());
    }
}
