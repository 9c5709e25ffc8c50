package org.sonodrill.study.calibration;

import java.nio.file.Path;
import java.util.Optional;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.operation.setup.Steering;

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
        return Steering.detectorMismatch(model, perception);
    }
}
