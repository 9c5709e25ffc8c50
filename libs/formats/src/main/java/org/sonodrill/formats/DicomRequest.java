package org.sonodrill.formats;

import java.util.Optional;
import java.util.function.Supplier;
import org.sonodrill.imaging.Grid;

/**
 * What the user has said beside a path.
 *
 * @param series the number, description or UID of the series that is wanted
 * @param ct the grid of the CT that labels belong to, which only a SEG or an RTSTRUCT asks for
 */
record DicomRequest(Optional<String> series, Supplier<Optional<Grid>> ct) {
    static final DicomRequest NONE = ofSeries(Optional.empty());

    static DicomRequest ofSeries(Optional<String> series) {
        return new DicomRequest(series, Optional::empty);
    }
}
