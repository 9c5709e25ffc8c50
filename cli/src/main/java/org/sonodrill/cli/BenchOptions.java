package org.sonodrill.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.simulator.bench.ArmMode;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.study.report.Setting;
import picocli.CommandLine.Option;

/** What can be chosen about the simulated patient and arms. */
final class BenchOptions {
    private static final double DEEPEST_BREATH_MILLIMETRES = 20;

    @Option(
            names = "--arm-mode",
            paramLabel = "MODE",
            description = "The drill arm's: torque (the default), with force compensation, or position.")
    private ArmMode armMode = ArmMode.TORQUE;

    @Option(
            names = "--breathing",
            paramLabel = "CSV",
            description = "A recorded breathing trace to replay instead of a generated one.")
    private @Nullable Path trace;

    @Option(
            names = "--breathing-mm",
            paramLabel = "MM",
            description = "How far breathing moves the spine. Default: ${DEFAULT-VALUE}.")
    private double rangeMillimetres = 1000 * BenchSettings.BREATHING_METRES;

    BenchSettings settings() {
        if (!(rangeMillimetres >= 0 && rangeMillimetres <= DEEPEST_BREATH_MILLIMETRES)) {
            throw new BadInputException("--breathing-mm must lie between 0 and 20, but is " + rangeMillimetres + ".");
        }
        return BenchSettings.defaults().with(armMode.commandMode()).withBreathing(trace, rangeMillimetres / 1000);
    }

    List<Setting> description() {
        return List.of(
                new Setting("arm mode", armMode.name().toLowerCase(Locale.ROOT)),
                new Setting(
                        "breathing",
                        rangeMillimetres + " mm, " + (trace == null ? "generated" : "from " + trace.getFileName())));
    }
}
