package org.sonodrill.simulator.bench;

import org.sonodrill.hardware.DeviceNames;

/** What an arm holds. */
public enum Tool {
    DRILL(DeviceNames.DRILL_MARKER),
    PROBE(DeviceNames.PROBE_MARKER);

    private final String markerName;

    Tool(String markerName) {
        this.markerName = markerName;
    }

    /** Returns the OpenIGTLink name under which the tracker reports this tool's marker. */
    public String markerName() {
        return markerName;
    }
}
