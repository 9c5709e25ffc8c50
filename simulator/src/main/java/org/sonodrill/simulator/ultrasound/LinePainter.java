package org.sonodrill.simulator.ultrasound;

import java.util.Arrays;
import org.sonodrill.anatomy.Tissue;
import org.sonodrill.simulator.ultrasound.ScannerSettings.Artefact;

/**
 * Turns the layers along a scan line into the mean intensity that returns from each depth, as a share of what a
 * perfect mirror on the probe's face would return.
 */
@SuppressWarnings("EnumOrdinal") // The tables are built from Tissue.values(), and never stored.
final class LinePainter {
    /** A surface returns this share of its reflection diffusely; the rest only if it faces the probe. */
    private static final double DIFFUSE_SHARE = 0.1;

    /** The width in tan² of the mirror-like lobe: it falls to a half at 15°. */
    private static final double LOBE_WIDTH = 0.175;

    /** The share of an echo that survives one more bounce, off the probe's face or the underside of a fascia. */
    private static final double BOUNCE = 0.05;

    private static final double HAZE_LEVEL = Decibels.ratio(-25);
    private static final double HAZE_FADE_DECIBELS_PER_METRE = 1300;

    /** Reflectors weaker than this make no ghost that could be seen. */
    private static final double FAINTEST_MIRROR = 0.003;

    private static final double PER_SPACING = 1 / Beam.SPACING_METRES;

    /** Of steel against muscle, at 45 and 1.7 MRayl. */
    private static final double STEEL_REFLECTANCE = 0.86;

    private static final double STEEL_METRES_PER_SECOND = 5800;

    /** Sound that has entered a shaft rings in it, and leaks a tail of ever fainter echoes. */
    private static final int RINGS = 8;

    private static final double FIRST_RING = Decibels.ratio(-14);
    private static final double RING_DECAY = Decibels.ratio(-4);

    /** For each tissue, the median and the spread of what it scatters back, chosen by eye against real images. */
    private static final float[][] SCATTER = Arrays.stream(Tissue.values())
            .map(tissue -> switch (tissue) {
                case AIR, GEL -> Texture.fibreShades(-90, 0);
                case SKIN -> Texture.fibreShades(-21, 1);
                case FAT -> Texture.fibreShades(-35, 2.5);
                case MUSCLE -> Texture.fibreShades(-29, 5);
                case BONE -> Texture.fibreShades(-23, 2);
            })
            .toArray(float[][]::new);

    private final Body body;
    private final float[] speckleShades;
    private final double windowStart;
    private final boolean reverberates;
    private final double pulseVariance;
    private final double footprintVariance;

    /** For each tissue, the loss there and back in a metre. */
    private final double[] lossRates;

    /** For each tissue, the share left after each whole number of samples. */
    private final float[][] fades;

    private final float[] hazeFade;

    // For each layer: the depth at which the image shows its top, and the share left just inside it.
    private final double[] shownStarts = new double[Layers.CAPACITY + 1];
    private final double[] shares = new double[Layers.CAPACITY];

    // The strong reflectors above the first bone, between which and the bone sound can bounce.
    private final double[] mirrorDepths;
    private final double[] mirrorGains;
    private int mirrors;

    LinePainter(ScannerSettings settings, Body body, double windowStartMetres) {
        this.body = body;
        speckleShades = Texture.speckleShades(settings.chain().smoothedShare());
        windowStart = windowStartMetres;
        reverberates = settings.has(Artefact.REVERBERATION);
        double pulse = Beam.axialWidthMetres(settings.frequencyHertz()) * PER_SPACING;
        pulseVariance = pulse * pulse;
        // In samples²: each ray stands for the strip of the beam that reaches to its neighbours.
        footprintVariance = settings.has(Artefact.ELEVATION_BLUR) ? 2.25 : 0.6;
        lossRates = new double[Tissue.values().length];
        fades = new float[lossRates.length][];
        for (Tissue tissue : Tissue.values()) {
            lossRates[tissue.ordinal()] = 2 * tissue.attenuationDecibelsPerMetre(settings.frequencyHertz());
            fades[tissue.ordinal()] = fade(lossRates[tissue.ordinal()] / body.stretchIn(tissue));
        }
        hazeFade = fade(HAZE_FADE_DECIBELS_PER_METRE + lossRates[Tissue.MUSCLE.ordinal()]);
        mirrorDepths = new double[Layers.CAPACITY + body.sheets.size()];
        mirrorGains = new double[mirrorDepths.length];
    }

    /** Overwrites a line with the intensities along a ray. */
    void paint(Ray ray, Layers layers, float[] line) {
        propagate(ray, layers);
        Arrays.fill(line, 0);
        for (int layer = 1; layer < layers.count(); layer++) {
            scatter(ray, layers, layer, line);
        }
        mirrors = 0;
        int bone = layers.firstBone();
        reflectOffSheets(ray, layers, bone, line);
        for (int layer = 1; layer < layers.count(); layer++) {
            reflectOffBoundary(ray, layers, layer, layer == bone, line);
        }
    }

    /** Adds a shaft's echo, tail and shadow to the line that was painted last, unless bone or air hides the shaft. */
    void overpaint(Shaft shaft, double faceX, double faceY, Layers layers, float[] line) {
        double depth = shaft.depthAt(faceX, faceY);
        if (depth >= layers.start(layers.firstBone())) {
            return;
        }
        int layer = layers.layerAt(depth);
        double shown = shownStarts[layer] + (depth - layers.start(layer)) * body.stretchIn(layers.tissue(layer));
        float passing = (float) Math.pow(1 - STEEL_REFLECTANCE, 4);
        for (int k = sampleAtOrBelow(shown); k < line.length; k++) {
            line[k] *= passing;
        }
        double cosine = shaft.cosineAt(faceX, faceY, depth);
        double echo = shareAt(layers, layer, depth) * STEEL_REFLECTANCE * directivity(cosine);
        addPulse(line, shown, echo, cosine);
        double pitch = 2 * shaft.radiusMetres() * Tissue.ASSUMED_SPEED_METRES_PER_SECOND / STEEL_METRES_PER_SECOND;
        double ring = echo * FIRST_RING;
        for (int n = 1; reverberates && n <= RINGS; n++) {
            addPulse(line, shown + n * pitch, ring, cosine);
            ring *= RING_DECAY;
        }
    }

    /** Overwrites a line with the speckle along a ray. A random pattern need not follow the speed of sound. */
    void paintSpeckle(Ray ray, float[] line) {
        body.speckle.sample(ray, windowStart, Beam.SPACING_METRES, speckleShades, line, 0, Beam.SAMPLES);
    }

    private void propagate(Ray ray, Layers layers) {
        shares[0] = Decibels.remainingAfter(body.contactLossDecibels(ray, layers.end(0)));
        for (int layer = 0; layer < layers.count(); layer++) {
            Tissue tissue = layers.tissue(layer);
            if (layer > 0) {
                double passing = 1 - tissue.reflectanceAgainst(layers.tissue(layer - 1));
                shares[layer] = shareAt(layers, layer - 1, layers.start(layer)) * passing * passing;
            }
            shownStarts[layer + 1] =
                    shownStarts[layer] + (layers.end(layer) - layers.start(layer)) * body.stretchIn(tissue);
        }
    }

    private double shareAt(Layers layers, int layer, double depth) {
        double loss = lossRates[layers.tissue(layer).ordinal()] * (depth - layers.start(layer));
        return shares[layer] * Decibels.remainingAfter(loss);
    }

    private void scatter(Ray ray, Layers layers, int layer, float[] line) {
        Tissue tissue = layers.tissue(layer);
        int from = sampleAtOrBelow(shownStarts[layer]);
        int to = sampleAtOrBelow(shownStarts[layer + 1]);
        if (from == to) {
            return;
        }
        double shrink = 1 / body.stretchIn(tissue);
        double depth = layers.start(layer) + (depthOf(from) - shownStarts[layer]) * shrink;
        float share = (float) shareAt(layers, layer, depth);
        float[] fade = fades[tissue.ordinal()];
        to = Math.min(to, from + fade.length);
        body.fibres.sample(ray, depth, Beam.SPACING_METRES * shrink, SCATTER[tissue.ordinal()], line, from, to);
        for (int k = from; k < to; k++) {
            line[k] *= share * fade[k - from];
        }
    }

    private void reflectOffBoundary(Ray ray, Layers layers, int layer, boolean firstBone, float[] line) {
        Tissue above = layers.tissue(layer - 1);
        Tissue below = layers.tissue(layer);
        double reflectance = above.reflectanceAgainst(below);
        if (isFatOrMuscle(above) && isFatOrMuscle(below)) {
            reflectance += body.fasciaAt(ray, layers.start(layer));
        }
        double share = shareAt(layers, layer - 1, layers.start(layer));
        double shown = shownStarts[layer];
        double cosine = layers.cosine(layer);
        int mirrorsAbove = mirrors;
        double echo = reflect(line, shown, share, reflectance, cosine);
        if (firstBone && reverberates) {
            for (int n = 0; n < mirrorsAbove; n++) {
                addPulse(line, 2 * shown - mirrorDepths[n], echo * echo * mirrorGains[n], cosine);
            }
            addHaze(line, shown, share * HAZE_LEVEL * cosine);
        }
    }

    private void reflectOffSheets(Ray ray, Layers layers, int bone, float[] line) {
        double floor = layers.start(bone);
        for (int n = 0; n < body.sheets.size(); n++) {
            Sheet sheet = body.sheets.get(n);
            double depth = sheet.crossing(ray, floor);
            if (depth <= 0 || depth >= floor) {
                continue;
            }
            int layer = layers.layerAt(depth);
            Tissue tissue = layers.tissue(layer);
            double reflectance = isFatOrMuscle(tissue) ? sheet.reflectanceAt(ray, depth) : 0;
            if (reflectance > 0) {
                double shown = shownStarts[layer] + (depth - layers.start(layer)) * body.stretchIn(tissue);
                // The septa in fat are finer than the tendon sheets in muscle.
                reflectance *= tissue == Tissue.FAT ? 0.15 : 1;
                reflect(line, shown, shareAt(layers, layer, depth), reflectance, sheet.incidence(ray));
            }
        }
    }

    /** Adds a surface's echo, and its repeat off the probe's face. Returns the echo's intensity. */
    private double reflect(float[] line, double shownDepth, double share, double reflectance, double cosine) {
        double returned = reflectance * directivity(cosine);
        double echo = share * returned;
        addPulse(line, shownDepth, echo, cosine);
        if (reverberates && returned > FAINTEST_MIRROR && share > 0) {
            addPulse(line, 2 * shownDepth, BOUNCE * echo * echo, cosine);
            mirrorDepths[mirrors] = shownDepth;
            // A ghost crosses what lies above the mirror only once each way.
            mirrorGains[mirrors++] = BOUNCE * returned / share;
        }
        return echo;
    }

    /** Returns the share of a reflection that comes back to the probe. */
    private static double directivity(double cosine) {
        // D = d·cos⁴ϑ + (1 − d) / (1 + tan²ϑ / w)²
        double cos2 = cosine * cosine;
        double lobe = LOBE_WIDTH * cos2 / (LOBE_WIDTH * cos2 + 1 - cos2);
        return DIFFUSE_SHARE * cos2 * cos2 + (1 - DIFFUSE_SHARE) * lobe * lobe;
    }

    /** Adds the pulse's envelope at a depth between samples. A slope draws it out, and keeps its energy. */
    private void addPulse(float[] line, double shownDepth, double intensity, double cosine) {
        double centre = (shownDepth - windowStart) * PER_SPACING;
        if (centre < -Beam.SAMPLES / 8.0 || centre > Beam.SAMPLES * 9 / 8.0 || intensity < 1e-15) {
            return;
        }
        double tan2 = 1 / (cosine * cosine + 0.02) - 1 / 1.02;
        double variance = pulseVariance + footprintVariance * tan2;
        double sigma = Math.sqrt(variance);
        float peak = (float) (intensity * Math.sqrt(pulseVariance) / sigma);
        // exp(−d²/2σ²) is a loss of 2.1715·d²/σ² dB.
        double lossRate = 2.1715 / variance;
        int to = Math.min(Beam.SAMPLES, (int) (centre + 4 * sigma) + 1);
        for (int k = Math.max(0, (int) (centre - 4 * sigma) + 1); k < to; k++) {
            line[k] += peak * Decibels.remainingAfter(lossRate * (k - centre) * (k - centre));
        }
    }

    /** Adds the sound that was scattered more than once around the bone's surface, and so returns late. */
    private void addHaze(float[] line, double shownDepth, double intensity) {
        int from = sampleAtOrBelow(shownDepth);
        int to = Math.min(Beam.SAMPLES, from + hazeFade.length);
        double late = Math.max(0, depthOf(from) - shownDepth);
        double rate = HAZE_FADE_DECIBELS_PER_METRE + lossRates[Tissue.MUSCLE.ordinal()];
        float first = (float) intensity * Decibels.remainingAfter(rate * late);
        for (int k = from; k < to; k++) {
            line[k] += first * hazeFade[k - from];
        }
    }

    private int sampleAtOrBelow(double shownDepth) {
        return Math.max(0, Math.min(Beam.SAMPLES, (int) Math.ceil((shownDepth - windowStart) * PER_SPACING)));
    }

    private double depthOf(int sample) {
        return windowStart + sample * Beam.SPACING_METRES;
    }

    private static boolean isFatOrMuscle(Tissue tissue) {
        return tissue == Tissue.FAT || tissue == Tissue.MUSCLE;
    }

    /** Tabulates a steady loss, for as many samples as it takes to sink 100 dB. */
    private static float[] fade(double decibelsPerMetre) {
        double perSample = decibelsPerMetre * Beam.SPACING_METRES;
        float[] fade = new float[(int) Math.min(Beam.SAMPLES, 100 / perSample)];
        for (int k = 0; k < fade.length; k++) {
            fade[k] = (float) Decibels.ratio(-perSample * k);
        }
        return fade;
    }
}
