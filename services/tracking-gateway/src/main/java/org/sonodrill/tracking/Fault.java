package org.sonodrill.tracking;

import org.sonodrill.v1.DeviceFaultKind;

/** A fault as a device's follower sees it, without its history. */
record Fault(DeviceFaultKind kind, String words) {}
