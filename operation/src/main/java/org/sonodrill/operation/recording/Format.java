package org.sonodrill.operation.recording;

/** What the writer and the reader of a recording agree on. */
final class Format {
    /** Rises only when an older release would misread the file. New topics and new fields leave it alone. */
    static final int VERSION = 1;

    static final String ABOUT = "sonodrill";
    static final String VERSION_KEY = "format_version";

    /** The metadata that only a recorder that reached the end has written. */
    static final String END = "sonodrill.end";

    /** Followed by the service's name. These topics are the record; all others are drawn from them, or are extras. */
    static final String EVENTS = "/events/";

    /**
     * Followed by the service's name. An event of no kind here says that the recorder has left out all since the last,
     * up to its index. An older release does not read it, and so reports a gap.
     */
    static final String LEFT_OUT = "/left_out/";

    static final String TRACKING_SETUP = "/setup/tracking";
    static final String ROBOT_SETUP = "/setup/robot";
    static final String FORCE = "/force";
    static final String MARKERS = "/markers";

    static final String REGISTRATION = "registration";
    static final String ESTIMATOR = "estimator-mpc";

    private Format() {}
}
