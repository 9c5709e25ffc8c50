package org.sonodrill.cli;

import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sonodrill.estimator.control.Controllers;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.files.BadInputException;
import org.sonodrill.study.calibration.NoiseFile;
import org.sonodrill.study.report.Setting;
import org.sonodrill.study.run.Steering;
import picocli.CommandLine.Option;

/** The controller of an operation, and what it is to assume and to risk. */
final class SteeringOptions {
    @Option(
            names = "--controller",
            paramLabel = "NAME",
            completionCandidates = ControllerNames.class,
            description = "One of ${COMPLETION-CANDIDATES}. Default: ${DEFAULT-VALUE}.")
    private String controller = Controllers.DEFAULT;

    @Option(names = "--noise", paramLabel = "FILE", description = "A noise model from 'calibrate'.")
    private @Nullable Path noise;

    void check() {
        if (!Controllers.names().contains(controller)) {
            throw new BadInputException("there is no controller '" + controller + "'. Choose one of: "
                    + String.join(", ", Controllers.names()) + ".");
        }
    }

    Steering steering() {
        return Steering.of(controller, noise == null ? NoiseModel.shipped() : NoiseFile.read(noise));
    }

    List<Setting> description() {
        return List.of(new Setting("noise model", noise == null ? "shipped" : String.valueOf(noise.getFileName())));
    }

    static final class ControllerNames implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Controllers.names().iterator();
        }
    }
}
