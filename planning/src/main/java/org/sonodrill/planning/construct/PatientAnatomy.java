package org.sonodrill.planning.construct;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.sonodrill.anatomy.Level;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.imaging.VoxelBox;
import org.sonodrill.planning.ReviewedVertebra;
import org.sonodrill.planning.shape.Boxes;

/** A patient's labels and CT. Each vertebra is reviewed once, when it is first asked for. Thread-safe. */
public final class PatientAnatomy {
    private static final double MAX_SOFT_TISSUE = 0.15;

    private final @Nullable Volume ct;
    private final Volume labels;
    private final Map<Level, ReviewedVertebra> reviewed = new ConcurrentHashMap<>();

    public PatientAnatomy(@Nullable Volume ct, Volume verseLabels) {
        this.ct = ct;
        labels = verseLabels;
    }

    /** Keeps of the CT only what lies about the labels, out to any skin. */
    public static PatientAnatomy cropped(@Nullable Volume ct, Volume verseLabels) {
        if (ct == null) {
            return new PatientAnatomy(null, verseLabels);
        }
        Grid grid = verseLabels.grid();
        var labelled = new VoxelBox(0, 0, 0, grid.ni() - 1, grid.nj() - 1, grid.nk() - 1);
        VoxelBox box = Boxes.around(ct.grid(), List.of(labelled.corners(grid)), MAX_SOFT_TISSUE)
                .within(ct.grid(), 0);
        // A CT that misses the labels is refused by the review, which says why.
        return new PatientAnatomy(box.isEmpty() ? ct : Boxes.copyOfCt(ct, box), verseLabels);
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
