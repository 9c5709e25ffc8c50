package org.sonodrill.fri;

/** How reading a datagram ended. It is a constant, so that a bad datagram costs no allocation either. */
public enum Decoding {
    OK("the datagram is valid"),
    MALFORMED("the datagram is cut short, too long or not FRI"),
    BAD_FRAME("the datagram's length or CRC-32 is wrong"),
    WRONG_IDENTIFIER("the datagram holds another kind of FRI message"),
    MISSING_FIELD("the datagram lacks a field that it needs"),
    WRONG_JOINT_COUNT("the datagram does not describe seven joints"),
    BAD_VALUE("the datagram holds NaN, infinity or a value out of range"),
    PEER_SPEAKS_1_15("the other side speaks FRI 1.x; set the dialect to 1.15"),
    PEER_SPEAKS_2_5("the other side speaks FRI 2.5; set the dialect to 2.5"),
    PEER_SPEAKS_2_7("the other side speaks FRI 2.7, also sold as 3.0; set the dialect to 2.7"),
    PEER_SPEAKS_BEFORE_2_7("the other side sends no length and CRC-32; set the dialect to 1.15 or 2.5");

    private final String words;

    Decoding(String words) {
        this.words = words;
    }

    /** Returns the cause, for the operator. */
    public String words() {
        return words;
    }
}
