package org.sonodrill.simulator.bench;

/** What an arm holds. */
public enum Tool {
    DRILL("DrillToTracker"),
    PROBE("ProbeToTracker");

    private final String markerName;

    Tool(String markerName) {
        this.markerName = markerName;
    }

    /** Returns the OpenIGTLink name under which the tracker reports this tool's marker. */
    public String markerName() {
        return markerName;
    }
}
