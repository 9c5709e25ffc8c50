package org.sonodrill.segmentation;

import java.io.IOException;
import java.io.UncheckedIOException;

/** The detector's server gave no answer. The frame is lost, but a later one may succeed. */
public final class DetectorUnavailableException extends UncheckedIOException {
    private static final long serialVersionUID = 1;

    public DetectorUnavailableException(String message, Throwable cause) {
        super(message, new IOException(cause));
    }
}
