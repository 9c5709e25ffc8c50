package org.sonodrill.openigtlink;

/** The type of a voxel's components. */
public enum Scalar {
    INT8(2, 1),
    UINT8(3, 1),
    INT16(4, 2),
    UINT16(5, 2),
    INT32(6, 4),
    UINT32(7, 4),
    FLOAT32(10, 4),
    FLOAT64(11, 8);

    final int code;
    final int bytes;

    Scalar(int code, int bytes) {
        this.code = code;
        this.bytes = bytes;
    }

    static Scalar ofCode(int code) {
        for (Scalar scalar : values()) {
            if (scalar.code == code) {
                return scalar;
            }
        }
        throw new IllegalArgumentException("scalar type " + code + " is not defined");
    }
}
