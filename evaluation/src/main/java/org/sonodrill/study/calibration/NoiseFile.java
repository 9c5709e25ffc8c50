package org.sonodrill.study.calibration;

import java.nio.file.Path;
import java.util.Optional;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;

/** Noise models as users give them. */
public final class NoiseFile {
    private NoiseFile() {}

    public static NoiseModel read(Path file) {
        String text = InputFiles.text(file);
        try {
            return NoiseModel.parse(text);
        } catch (BadInputException e) {
            throw new BadInputException(file, String.valueOf(e.getMessage()), e);
        }
    }

    /** Returns a warning if the model was made for another detector than the one described. */
    public static Optional<String> mismatch(NoiseModel model, String perception) {
        if (model.perception().isEmpty() || model.perception().equals(perception)) {
            return Optional.empty();
        }
        return Optional.of("the noise model was made for '" + model.perception() + "', but bone is found by '"
                + perception + "', so the stated probability may not hold. Make a model with 'sonodrill calibrate'.");
    }
}
