package org.sonodrill.cli;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sonodrill.control.ControllerCatalog;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.files.BadInputException;
import org.sonodrill.operation.setup.Steering;
import org.sonodrill.study.calibration.NoiseFile;
import org.sonodrill.study.report.Setting;
import picocli.CommandLine.Option;

/** What a controller is to assume, and to risk. */
final class RiskOptions {
    @Option(names = "--noise", paramLabel = "FILE", description = "A noise model from 'calibrate'.")
    private @Nullable Path noise;

    @Option(
            names = "--risk",
            paramLabel = "P",
            description = "For corridor, the probability that its certificate fails in the whole operation (default "
                    + "0.001). For the others, that their constraints fail at one step (default 0.01).")
    private @Nullable Double risk;

    void check() {
        if (risk != null && !(risk > 0 && risk < 1)) {
            throw new BadInputException("--risk must lie between 0 and 1, but is " + risk + ". Try 0.001.");
        }
    }

    Steering steering(String controller) {
        check();
        Steering usual = Steering.of(controller, noise == null ? NoiseModel.shipped() : NoiseFile.read(noise));
        if (risk == null) {
            return usual;
        }
        return ControllerCatalog.named(controller).certifies()
                ? usual.withOperationRisk(risk)
                : usual.withStepRisk(risk);
    }

    List<Setting> description() {
        return List.of(new Setting("noise model", noise == null ? "shipped" : String.valueOf(noise.getFileName())));
    }
}
