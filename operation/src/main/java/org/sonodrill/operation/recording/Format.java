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

    static final String REGISTRATION = "registration";
    static final String ESTIMATOR = "estimator-mpc";

    private Format() {}
}
