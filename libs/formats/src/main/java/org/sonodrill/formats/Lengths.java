package org.sonodrill.formats;

import java.nio.file.Path;
import java.util.Locale;
import org.sonodrill.files.BadInputException;

/** The units of length that headers name. */
final class Lengths {
    static final double MILLIMETRE = 1e-3;

    private Lengths() {}

    /** Returns the metres in a unit. An unnamed unit is the millimetre. */
    static double metresPer(Path file, String unit) {
        return switch (unit.strip()
                .toLowerCase(Locale.ROOT)
                .replace("meter", "metre")
                .replace("metres", "metre")) {
            case "", "?", "mm", "millimetre" -> MILLIMETRE;
            case "um", "\u00b5m", "\u03bcm", "micron", "microns", "micrometre" -> 1e-6;
            case "cm", "centimetre" -> 1e-2;
            case "m", "metre" -> 1;
            case "in", "inch", "inches" -> 0.0254;
            default ->
                throw new BadInputException(
                        file, "gives lengths in the unknown unit " + Fields.quoted(unit) + ". Export it in mm.");
        };
    }
}
