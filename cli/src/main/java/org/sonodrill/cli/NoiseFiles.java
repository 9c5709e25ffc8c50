package org.sonodrill.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;

/** Noise models as users give them. */
final class NoiseFiles {
    private NoiseFiles() {}

    static NoiseModel read(Path file) {
        String text = InputFiles.text(file);
        try {
            return NoiseModel.parse(text);
        } catch (BadInputException e) {
            throw new BadInputException(file, String.valueOf(e.getMessage()), e);
        }
    }

    static void warnOfMismatch(NoiseModel model, String perception, PrintWriter err) {
        if (!model.perception().isEmpty() && !model.perception().equals(perception)) {
            err.println("warning: the noise model was made for '" + model.perception() + "', but bone is found by '"
                    + perception + "', so the stated probability may not hold. Make a model with 'sonodrill calibrate'"
                    + " and give it with --noise.");
        }
    }
}
