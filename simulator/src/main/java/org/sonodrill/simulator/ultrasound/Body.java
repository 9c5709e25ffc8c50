package org.sonodrill.simulator.ultrasound;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.sonodrill.anatomy.Tissue;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.simulator.ultrasound.ScannerSettings.Artefact;

/** What a CT does not say about a patient, drawn from a seed: scatterers, fibres, fascia, contact, speeds of sound. */
@SuppressWarnings("EnumOrdinal") // The tables are built from Tissue.values(), and never stored.
final class Body {
    private static final double MAX_SPEED_ERROR = 0.015;
    private static final double SHEET_PITCH_METRES = 0.009;
    private static final double WORST_CONTACT_DECIBELS = 30;

    /** Gel fills a gap up to this wide; from there to its reach it holds ever more air. */
    private static final double GEL_FILLS_METRES = 0.010;

    /** That of the fascia on the muscle, at its brightest. */
    private static final double FASCIA_REFLECTANCE = 0.3;

    final Texture speckle;
    final Texture fibres;
    final List<Sheet> sheets = new ArrayList<>();

    private final ScannerSettings settings;
    private final Relief relief;
    private final double[] stretches = new double[Tissue.values().length];

    /** Draws everything whatever the settings, so that switching one artefact leaves the rest of a patient alone. */
    Body(ScannerSettings settings, Vec3 spineInHome, double reachMetres, double spread, long patientSeed) {
        this.settings = settings;
        SplittableRandom random = new SplittableRandom(patientSeed);
        for (Tissue tissue : Tissue.values()) {
            double error = random.nextDouble(-MAX_SPEED_ERROR, MAX_SPEED_ERROR);
            stretches[tissue.ordinal()] = settings.has(Artefact.SPEED_OF_SOUND)
                    ? Tissue.ASSUMED_SPEED_METRES_PER_SECOND / (tissue.speedMetresPerSecond() * (1 + error))
                    : 1;
        }
        speckle = Texture.speckle(
                random.split(), Beam.axialWidthMetres(settings.frequencyHertz()), settings.chain(), spread);
        Vec3 level = spineInHome.across(Vec3.Z);
        Vec3 along = level.norm() > 0.1 ? level.unit() : Vec3.Y;
        fibres = Texture.fibres(
                random.split(),
                along.plus(Vec3.Z.times(random.nextDouble(-0.2, 0.2))).unit());
        relief = new Relief(random.split());
        if (settings.has(Artefact.FASCIA)) {
            for (double depth = 0.004; depth < reachMetres; depth += SHEET_PITCH_METRES) {
                sheets.add(Sheet.draw(relief, depth + random.nextDouble(SHEET_PITCH_METRES), random));
            }
        }
    }

    /** Gives all that is not bone one speed of sound, as in a phantom. Call it before anything is rendered. */
    void useOneSpeed(double metresPerSecond) {
        double inBone = stretchIn(Tissue.BONE);
        Arrays.fill(stretches, Tissue.ASSUMED_SPEED_METRES_PER_SECOND / metresPerSecond);
        stretches[Tissue.BONE.ordinal()] = inBone;
    }

    /** Returns how thick a metre of a tissue looks in the image. */
    double stretchIn(Tissue tissue) {
        return stretches[tissue.ordinal()];
    }

    /** Returns the depth at which the image shows the top of a layer. */
    double shownStart(Layers layers, int layer) {
        double shown = 0;
        for (int above = 0; above < layer; above++) {
            shown += (layers.end(above) - layers.start(above)) * stretchIn(layers.tissue(above));
        }
        return shown;
    }

    /** Returns what fascia adds to the reflectance of a boundary between fat and muscle. */
    double fasciaAt(Ray ray, double depth) {
        if (!settings.has(Artefact.FASCIA)) {
            return 0;
        }
        double pattern = relief.at(ray.xAt(depth) + depth, ray.yAt(depth));
        double thickness = Math.max(0, Math.min(1, 0.6 + 0.25 * pattern));
        return FASCIA_REFLECTANCE * thickness * thickness * thickness;
    }

    /** Returns the loss, there and back, to air between the probe's face and the skin a gap away. */
    double contactLossDecibels(Ray ray, double gapMetres) {
        double air = 2 * Math.max(0, gapMetres - GEL_FILLS_METRES) / (Tracer.GEL_REACH_METRES - GEL_FILLS_METRES);
        if (settings.has(Artefact.POOR_CONTACT)) {
            // The highest tenth of the relief is bubbles.
            air += Math.max(0, Math.min(1, relief.at(ray.x + Relief.PERIOD_METRES / 2, ray.y) - 1.28));
        }
        return WORST_CONTACT_DECIBELS * air;
    }
}
