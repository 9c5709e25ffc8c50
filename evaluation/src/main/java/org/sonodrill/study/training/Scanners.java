package org.sonodrill.study.training;

import java.util.SplittableRandom;
import org.sonodrill.simulator.ultrasound.ScannerSettings;
import org.sonodrill.simulator.ultrasound.SignalChain;

/** The range of scanners that training sees. */
final class Scanners {
    private Scanners() {}

    /** Returns the bench's scanner, with a beam up to a quarter wider or narrower. */
    static ScannerSettings nearTheBench(SplittableRandom random) {
        SignalChain usual = SignalChain.DEFAULT;
        double width = random.nextDouble(0.75, 1.25);
        return ScannerSettings.realistic()
                .with(usual.withBeam(width * usual.lateralSigmaMetres(), width * usual.elevationSigmaMetres()));
    }

    /** Returns any scanner whose sound reaches bone at a depth: finer, smoother, saturated or fading. */
    static ScannerSettings any(double boneDepthMetres, SplittableRandom random) {
        // Muscle takes 2.2 dB/(cm·MHz) there and back, and a bone's echo is lost in the noise after some 70 dB.
        double highestHertz = Math.min(12e6, 70 / (220 * boneDepthMetres) * 1e6);
        double hertz = random.nextDouble(2.5e6, Math.max(4e6, highestHertz));
        double width = Math.sqrt(4e6 / hertz) * random.nextDouble(0.8, 1.3);
        double slope = random.nextDouble(0.55, 1);
        // What the slope leaves uncompensated at the bone, an operator makes up for with overall gain.
        double shortfall = 200 * (0.85 - slope) * hertz / 1e6 * boneDepthMetres;
        double overall = Math.min(40, random.nextDouble(0.5, 1) * shortfall + random.nextDouble(-2, 12));
        var gain = new SignalChain.Gain(overall, slope, 62 - overall);
        var chain = new SignalChain(
                Math.max(0.00025, 0.0005 * width),
                0.0008 * width,
                random.nextDouble(0.01, 0.2),
                random.nextDouble(0.85),
                gain,
                random.nextDouble(38, 70));
        return new ScannerSettings(hertz, ScannerSettings.realistic().artefacts(), chain);
    }
}
