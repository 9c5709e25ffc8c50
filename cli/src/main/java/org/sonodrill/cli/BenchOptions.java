package org.sonodrill.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.simulator.bench.ArmMode;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.simulator.bench.Timing;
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

    @Option(
            names = "--scanner-hz",
            paramLabel = "HZ",
            description = "Volumes a second, 2.5 to 20; the period is rounded to 10 ms. Default: ${DEFAULT-VALUE}.")
    private double scannerHertz = 1000.0 / (double) Timing.DEFAULT.period().toMillis();

    @Option(
            names = "--latency-ms",
            paramLabel = "MS",
            description = "From a volume's acquisition to its target, 40 to 300. Default: ${DEFAULT-VALUE}.")
    private double latencyMilliseconds = (double) Timing.DEFAULT.latency().toMillis();

    BenchSettings settings() {
        return settingsWith(trace);
    }

    BenchSettings settingsWith(@Nullable Path breathingTrace) {
        if (!(rangeMillimetres >= 0 && rangeMillimetres <= DEEPEST_BREATH_MILLIMETRES)) {
            throw new BadInputException("--breathing-mm must lie between 0 and 20, but is " + rangeMillimetres + ".");
        }
        return BenchSettings.defaults()
                .with(armMode.commandMode())
                .with(timing())
                .withBreathing(breathingTrace, rangeMillimetres / 1000);
    }

    private Timing timing() {
        if (!(scannerHertz >= 2.5 && scannerHertz <= 20)) {
            throw new BadInputException("--scanner-hz must lie between 2.5 and 20, but is " + scannerHertz + ".");
        }
        if (!(latencyMilliseconds >= 40 && latencyMilliseconds <= 300)) {
            throw new BadInputException(
                    "--latency-ms must lie between 40 and 300, but is " + latencyMilliseconds + ".");
        }
        return Timing.of(scannerHertz, latencyMilliseconds);
    }

    List<Setting> description() {
        Timing timing = timing();
        return List.of(
                new Setting("arm mode", armMode.name().toLowerCase(Locale.ROOT)),
                new Setting(
                        "breathing",
                        rangeMillimetres + " mm, " + (trace == null ? "generated" : "from " + trace.getFileName())),
                new Setting(
                        "scanner",
                        "a volume every " + timing.period().toMillis() + " ms, acted on after "
                                + timing.latency().toMillis() + " ms"));
    }
}
