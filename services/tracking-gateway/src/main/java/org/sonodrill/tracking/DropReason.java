package org.sonodrill.tracking;

import static org.sonodrill.v1.DeviceFaultKind.DEVICE_FAULT_KIND_CLOCK_OFFSET;
import static org.sonodrill.v1.DeviceFaultKind.DEVICE_FAULT_KIND_CLOCK_STEP;
import static org.sonodrill.v1.DeviceFaultKind.DEVICE_FAULT_KIND_IMAGE_FROZEN;
import static org.sonodrill.v1.DeviceFaultKind.DEVICE_FAULT_KIND_IMAGE_UNUSABLE;
import static org.sonodrill.v1.DeviceFaultKind.DEVICE_FAULT_KIND_MARKER_LOST;
import static org.sonodrill.v1.DeviceFaultKind.DEVICE_FAULT_KIND_POSE_FROZEN;

import java.util.Locale;
import org.sonodrill.v1.DeviceFaultKind;
import org.sonodrill.v1.VolumeDropCause;

/** Why a volume was not passed on. */
enum DropReason {
    PROBE_MARKER_LOST(DEVICE_FAULT_KIND_MARKER_LOST, "the tracker does not see the probe's marker"),
    DRILL_MARKER_LOST(DEVICE_FAULT_KIND_MARKER_LOST, "the tracker does not see the drill's marker"),
    PROBE_POSE_OVERDUE(DEVICE_FAULT_KIND_MARKER_LOST, "no pose of the probe's marker arrived in time"),
    DRILL_POSE_OVERDUE(DEVICE_FAULT_KIND_MARKER_LOST, "no pose of the drill's marker arrived in time"),
    PROBE_POSE_FROZEN(DEVICE_FAULT_KIND_POSE_FROZEN, "the pose of the probe's marker is frozen"),
    DRILL_POSE_FROZEN(DEVICE_FAULT_KIND_POSE_FROZEN, "the pose of the drill's marker is frozen"),
    IMAGE_FROZEN(DEVICE_FAULT_KIND_IMAGE_FROZEN, "the image is frozen: the scanner repeats an earlier volume"),
    CLOCK_STEP(DEVICE_FAULT_KIND_CLOCK_STEP, "a device's clock has stepped"),
    NO_TIMESTAMP(DEVICE_FAULT_KIND_CLOCK_OFFSET, "the scanner's volumes carry no timestamp"),
    FROM_THE_FUTURE(DEVICE_FAULT_KIND_CLOCK_OFFSET, "the scanner's clock is ahead of this computer's"),
    EXPIRED("volumes arrive after their deadline: the scanner is slow, or its clock is behind this computer's"),
    OUT_OF_ORDER("the scanner's timestamps do not advance"),
    NOT_BYTES("the scanner must send one unsigned byte a voxel"),
    PARTIAL("the parts of a volume must share one timestamp and geometry, and fill it exactly"),
    BAD_SIZE("a volume must have from 1 to " + ProbeVolumes.MAX_VOXELS + " voxels"),
    BAD_GEOMETRY("a volume's axes must lie along those of the probe frame"),
    NOT_PLACED("the scanner's server marks the image, or the transform that places it, as invalid"),
    SUPERSEDED("volumes arrive far ahead of their poses"),
    REFERENCE_LOST(DEVICE_FAULT_KIND_MARKER_LOST, "the tracker does not see the reference marker"),
    REFERENCE_MOVED(
            DEVICE_FAULT_KIND_MARKER_LOST,
            "the reference marker has moved and the tools have not: put it back, or calibrate the arms' bases again"),
    ON_ITS_SIDE("the volume lies on its side or upside down: in MFA, ImageToProbe must turn j into +z"),
    MIRRORED("the volume is mirrored: in MFA, ImageToProbe must turn k into -y where it turns i into +x"),
    CLOCK_UNSETTLED(DEVICE_FAULT_KIND_CLOCK_OFFSET, "the scanner's clock is still being measured");

    final DeviceFaultKind kind;

    /** For the operator. */
    final String words;

    DropReason(String words) {
        this(DEVICE_FAULT_KIND_IMAGE_UNUSABLE, words);
    }

    DropReason(DeviceFaultKind kind, String words) {
        this.kind = kind;
        this.words = words;
    }

    Fault fault() {
        return new Fault(kind, words, VolumeDropCause.valueOf("VOLUME_DROP_CAUSE_" + name()));
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
