package org.sonodrill.cli;

import java.io.PrintWriter;
import java.util.Locale;

/** One line that redraws itself on a terminal. In a log it is a line for each phase and each tenth of the way. */
final class ProgressBar implements AutoCloseable {
    private static final int CELLS = 24;
    private static final int LINE_LENGTH = 79;

    private final PrintWriter err;
    private final boolean redraws;
    private String shownKey = "";

    ProgressBar(PrintWriter err) {
        this.err = err;
        // Java cannot tell whether standard error is a terminal, so the launcher says.
        redraws = Boolean.getBoolean("sonodrill.terminal");
    }

    synchronized void show(double fraction, String phase, String detail) {
        double done = Math.max(0, Math.min(1, fraction));
        int cells = (int) (done * CELLS);
        String line = String.format(
                        Locale.ROOT,
                        "[%s%s] %3d%%  %s  %s",
                        "#".repeat(cells),
                        ".".repeat(CELLS - cells),
                        (int) (100 * done),
                        phase,
                        detail)
                .stripTrailing();
        String key = redraws ? line : phase + (int) (10 * done);
        if (key.equals(shownKey)) {
            return;
        }
        shownKey = key;
        if (redraws) {
            // A line that wraps could not be redrawn.
            err.print("\r" + (line + " ".repeat(LINE_LENGTH)).substring(0, LINE_LENGTH));
        } else {
            err.println(line);
        }
        err.flush();
    }

    /** Prints a line of its own, below which the bar goes on. */
    synchronized void say(String line) {
        close();
        shownKey = "";
        err.println(line);
        err.flush();
    }

    @Override
    public synchronized void close() {
        if (redraws && !shownKey.isEmpty()) {
            err.println();
            err.flush();
        }
    }
}
