package org.sonodrill.hardware;

import static org.apiguardian.api.API.Status.INTERNAL;

import org.apiguardian.api.API;

/** What an arm holds. */
@API(status = INTERNAL)
public enum ToolKind {
    DRILL(DeviceNames.DRILL_MARKER),
    PROBE(DeviceNames.PROBE_MARKER);

    private final String markerName;

    ToolKind(String markerName) {
        this.markerName = markerName;
    }

    /** Returns the OpenIGTLink name under which the tracker usually reports this tool's marker. */
    public String markerName() {
        return markerName;
    }
}
