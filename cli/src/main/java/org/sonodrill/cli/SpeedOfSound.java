package org.sonodrill.cli;

import org.sonodrill.registration.SpeedMaps;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a speed of sound in metres a second. */
final class SpeedOfSound implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
        double speed = text.matches("\\d{1,9}(\\.\\d*)?") ? Double.parseDouble(text) : 0;
        if (speed < SpeedMaps.MIN_METRES_PER_SECOND || speed > SpeedMaps.MAX_METRES_PER_SECOND) {
            throw new TypeConversionException("give 1300 to 1800 metres a second, not '" + text + "'.");
        }
        return speed;
    }
}
