package org.sonodrill.hardware;

import static org.apiguardian.api.API.Status.INTERNAL;

import org.apiguardian.api.API;

/** The OpenIGTLink names under which the devices send, unless a rig says otherwise. */
@API(status = INTERNAL)
public final class DeviceNames {
    public static final String IMAGE = "Image_Probe";
    public static final String DRILL_MARKER = "DrillToTracker";
    public static final String PROBE_MARKER = "ProbeToTracker";
    public static final String FORCE = "Force";
    public static final String TORQUE = "Torque";

    private DeviceNames() {}
}
