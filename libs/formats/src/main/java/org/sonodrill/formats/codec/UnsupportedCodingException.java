package org.sonodrill.formats.codec;

import java.io.IOException;

/** A frame may well be sound, but uses a part of its standard that is not decoded here. The message names that part. */
public final class UnsupportedCodingException extends IOException {
    private static final long serialVersionUID = 1;

    UnsupportedCodingException(String part) {
        super(part);
    }
}
