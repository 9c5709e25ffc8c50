package org.sonodrill.simulator.patient;

import java.util.Optional;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Volume;

/** The patient as they really lie on the table, in the coordinates that the target vertebra has in the CT. */
public interface Anatomy {
    /** Returns the Hounsfield units at a point. Within a millimetre or two of a vertebra's surface they may be off. */
    double hounsfieldAt(Vec3 point);

    /** As {@link #hounsfieldAt}, but slower, and with the cortex where the vertebra's surface is. */
    default double exactHounsfieldAt(Vec3 point) {
        return hounsfieldAt(point);
    }

    /** Returns what a new CT would find, before its blur: the target's cortex is where its surface is. */
    default double rescannedHounsfieldAt(Vec3 point) {
        return exactHounsfieldAt(point);
    }

    boolean isVertebra(Vec3 point);

    /** Returns values from 0 to 1, whose interpolated 0.5 iso-surface bounds the vertebrae, less {@link #target}. */
    Volume vertebrae();

    /** Returns the same for the target alone, if it is kept apart so that it can turn. */
    Optional<Volume> target();

    /** Returns a label map in which the target has its real shape and its VerSe value. */
    Volume gradedLabels();

    /** Returns the longest voxel edge of the labels, whose steps a real bone does not have. */
    double sliceMetres();
}
