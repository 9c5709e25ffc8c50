package org.sonodrill.cli;

import java.util.List;
import org.sonodrill.study.experiment.StudyRunner;

/** Shows a study's progress and warnings. */
class StudyProgress implements StudyRunner.Listener {
    private final ProgressBar bar;
    private final Countdown countdown;
    private final List<String> notes;

    /** The notes are held back until work begins, so that bad input gets one message. */
    StudyProgress(ProgressBar bar, List<String> notes) {
        this.bar = bar;
        this.notes = notes;
        countdown = new Countdown(bar);
    }

    @Override
    public synchronized void progress(String phase, int done, int total) {
        notes.forEach(note -> bar.say("Note: " + note));
        notes.clear();
        countdown.show(phase, done, total);
    }

    @Override
    public void warn(String warning) {
        bar.say("warning: " + warning);
    }
}
