package org.sonodrill.formats.codec;

import java.util.List;

/** A subband of the wavelet transform: low- or high-pass along x, and then along y. High-pass samples have odd places. */
enum Subband {
    LL(0, 0),
    HL(1, 0),
    LH(0, 1),
    HH(1, 1);

    final int oddX;
    final int oddY;

    Subband(int oddX, int oddY) {
        this.oddX = oddX;
        this.oddY = oddY;
    }

    static List<Subband> of(int resolution) {
        return resolution == 0 ? List.of(LL) : List.of(HL, LH, HH);
    }
}
