package org.sonodrill.cli;

import java.time.Duration;
import java.util.Locale;

/** Shows how many jobs of a phase are done, and how long the rest will take. */
final class Countdown {
    private final ProgressBar bar;
    private String phase = "";
    private long startedNanos;
    private int doneAtStart;

    Countdown(ProgressBar bar) {
        this.bar = bar;
    }

    synchronized void show(String now, int done, int total) {
        if (!now.equals(phase)) {
            phase = now;
            startedNanos = System.nanoTime();
            doneAtStart = done;
        }
        String detail = done + " of " + total;
        if (done > doneAtStart && done < total) {
            Duration left =
                    Duration.ofNanos((System.nanoTime() - startedNanos) / (done - doneAtStart) * (total - done));
            detail += String.format(
                    Locale.ROOT, ", %d:%02d:%02d left", left.toHours(), left.toMinutesPart(), left.toSecondsPart());
        }
        bar.show((double) done / Math.max(1, total), phase, detail);
    }
}
