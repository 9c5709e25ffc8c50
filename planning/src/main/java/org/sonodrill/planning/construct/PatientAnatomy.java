package org.sonodrill.planning.construct;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.sonodrill.anatomy.Level;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.ReviewedVertebra;

/** A patient's labels and CT. Each vertebra is reviewed once, when it is first asked for. Thread-safe. */
public final class PatientAnatomy {
    private final @Nullable Volume ct;
    private final Volume labels;
    private final Map<Level, ReviewedVertebra> reviewed = new ConcurrentHashMap<>();

    public PatientAnatomy(@Nullable Volume ct, Volume verseLabels) {
        this.ct = ct;
        labels = verseLabels;
    }

    /** Returns the patient's own CT; a made-up one is only ever in a case. */
    public @Nullable Volume ct() {
        return ct;
    }

    /** Returns the whole construct and its neighbours, with VerSe values. */
    public Volume labels() {
        return labels;
    }

    public ReviewedVertebra at(Level level) {
        return reviewed.computeIfAbsent(level, unknown -> ReviewedVertebra.of(ct, labels, level));
    }
}
