package org.sonodrill.simulator.ultrasound;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;
import org.sonodrill.hardware.ProbeSpec;

/**
 * How the simulated scanner images.
 *
 * @param frequencyHertz sets the attenuation and the pulse's length; 2 to 12 MHz
 * @param artefacts which of the effects that mislead segmentation are switched on
 * @param chain the beam, the gain and the grey map
 */
public record ScannerSettings(double frequencyHertz, Set<Artefact> artefacts, SignalChain chain) {
    private static final double DEFAULT_FREQUENCY_HERTZ = ProbeSpec.DEFAULT.frequencyHertz();

    /** An effect that misleads segmentation or registration. */
    public enum Artefact {
        /** Sheets of connective tissue, on the muscle and inside muscle and fat, that can be as bright as bone. */
        FASCIA,
        /** Copies of strong echoes, side lobes, and a haze inside the bone's shadow. */
        REVERBERATION,
        /** Each slice also shows what lies beside it. */
        ELEVATION_BLUR,
        /** Air trapped on the skin casts dark columns. */
        POOR_CONTACT,
        /** Sound travels at each tissue's own speed, up to 1.5 % off nominal, while the scanner assumes 1540 m/s. */
        SPEED_OF_SOUND
    }

    public ScannerSettings {
        if (!(frequencyHertz >= 2e6 && frequencyHertz <= 12e6)) {
            throw new IllegalArgumentException("the frequency must be 2 to 12 MHz, but is " + frequencyHertz + " Hz");
        }
        artefacts = Collections.unmodifiableSet(mutableCopy(artefacts));
    }

    /** Describes the bench's scanner at a frequency. */
    public ScannerSettings(double frequencyHertz, Set<Artefact> artefacts) {
        this(frequencyHertz, artefacts, SignalChain.DEFAULT);
    }

    /** Returns 4 MHz with no artefact: speckle, attenuation, shadow and noise only. */
    public static ScannerSettings plain() {
        return new ScannerSettings(DEFAULT_FREQUENCY_HERTZ, Set.of());
    }

    /** Returns 4 MHz with every artefact. */
    public static ScannerSettings realistic() {
        return new ScannerSettings(DEFAULT_FREQUENCY_HERTZ, EnumSet.allOf(Artefact.class));
    }

    public boolean has(Artefact artefact) {
        return artefacts.contains(artefact);
    }

    public ScannerSettings with(Artefact artefact) {
        Set<Artefact> more = mutableCopy(artefacts);
        more.add(artefact);
        return new ScannerSettings(frequencyHertz, more, chain);
    }

    public ScannerSettings with(SignalChain other) {
        return new ScannerSettings(frequencyHertz, artefacts, other);
    }

    public ScannerSettings without(Artefact artefact) {
        Set<Artefact> fewer = mutableCopy(artefacts);
        fewer.remove(artefact);
        return new ScannerSettings(frequencyHertz, fewer, chain);
    }

    private static Set<Artefact> mutableCopy(Set<Artefact> artefacts) {
        Set<Artefact> copy = EnumSet.noneOf(Artefact.class);
        copy.addAll(artefacts);
        return copy;
    }
}
