package org.sonodrill.mcap;

/** The record types of the MCAP specification that are used here. */
final class Op {
    static final int HEADER = 0x01;
    static final int FOOTER = 0x02;
    static final int SCHEMA = 0x03;
    static final int CHANNEL = 0x04;
    static final int MESSAGE = 0x05;
    static final int CHUNK = 0x06;
    static final int MESSAGE_INDEX = 0x07;
    static final int CHUNK_INDEX = 0x08;
    static final int STATISTICS = 0x0B;
    static final int METADATA = 0x0C;
    static final int METADATA_INDEX = 0x0D;
    static final int SUMMARY_OFFSET = 0x0E;
    static final int DATA_END = 0x0F;

    /** The bytes 0x89, "MCAP0", CR, LF that begin and end a file, read as a little-endian number. */
    static final long MAGIC = 0x0A0D_3050_4143_4D89L;

    /** A record's type and length. */
    static final int PREFIX_BYTES = 9;

    private Op() {}
}
