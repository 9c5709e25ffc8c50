package org.sonodrill.segmentation;

import static org.apiguardian.api.API.Status.INTERNAL;

import org.apiguardian.api.API;

/** The rows of a slice in which to look for bone: from the first, up to but without the end. */
@API(status = INTERNAL)
public record DepthWindow(int firstRow, int endRow) {
    public DepthWindow {
        if (firstRow < 0 || endRow <= firstRow) {
            throw new IllegalArgumentException("rows " + firstRow + " to " + endRow + " are no window");
        }
    }

    int rows() {
        return endRow - firstRow;
    }
}
