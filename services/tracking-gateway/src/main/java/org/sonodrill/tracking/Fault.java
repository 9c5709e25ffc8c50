package org.sonodrill.tracking;

import org.sonodrill.v1.DeviceFaultKind;
import org.sonodrill.v1.VolumeDropCause;

/** A fault as a device's follower sees it, without its history. */
record Fault(DeviceFaultKind kind, String words, VolumeDropCause dropCause) {
    Fault(DeviceFaultKind kind, String words) {
        this(kind, words, VolumeDropCause.VOLUME_DROP_CAUSE_UNSPECIFIED);
    }
}
