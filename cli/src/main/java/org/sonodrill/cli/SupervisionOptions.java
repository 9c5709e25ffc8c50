package org.sonodrill.cli;

import org.sonodrill.study.run.Supervision;
import picocli.CommandLine.Option;

/** Who looks on at a live operation, and who decides. */
final class SupervisionOptions {
    @Option(
            names = "--abandon",
            description = "Gives up an earlier operation that the services still count as under way.")
    private boolean abandon;

    Supervision supervision(ProgressBar bar) {
        return new Supervision(new DrillProgress(bar)).abandoning(abandon);
    }
}
