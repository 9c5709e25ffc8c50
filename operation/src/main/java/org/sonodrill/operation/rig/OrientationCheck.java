package org.sonodrill.operation.rig;

import com.google.protobuf.ByteString;
import java.util.List;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.ImageOrientation;
import org.sonodrill.v1.TrackingSetup;
import org.sonodrill.v1.UltrasoundVolume;
import org.sonodrill.v1.Vector3;

/** Looks for a volume that its server's {@code ImageToProbe} has mirrored, or laid on its side. */
final class OrientationCheck {
    private static final String SUBJECT = "orientation";
    private static final String MEND = "If it comes from PlusServer, correct ImageToProbe and set 'orientation: MFA'";

    /** Voxels are compared over about this distance, which lies between the axial and the elevational resolution. */
    private static final double APART_METRES = 0.0003;

    private OrientationCheck() {}

    static Finding of(TrackingSetup setup, List<Vector3> stepsIjk, UltrasoundVolume volume) {
        if (setup.getImageOrientation() == ImageOrientation.IMAGE_ORIENTATION_MFA) {
            return Finding.passed(SUBJECT, "MFA: j runs into the patient, and the axes are right-handed");
        }
        List<Vec3> steps = stepsIjk.stream().map(Messages::vec).toList();
        if (steps.get(0).cross(steps.get(1)).dot(steps.get(2)) < 0) {
            return Finding.warning(SUBJECT, "its axes are left-handed, so the volume may be mirrored. " + MEND);
        }
        // A beam resolves far better along itself than across the probe's thickness, and its speckle shows that.
        Vec3 spacing = Messages.vec(volume.getSpacingM());
        double apart = Math.max(APART_METRES, Math.max(spacing.y(), spacing.z()));
        double alongY = roughness(volume, volume.getWidth(), spacing.y(), apart);
        double alongZ = roughness(volume, volume.getWidth() * volume.getElevation(), spacing.z(), apart);
        return alongY > alongZ
                ? Finding.warning(
                        SUBJECT,
                        "its speckle is finer across the probe than in depth, so it may lie on its side. " + MEND)
                : Finding.passed(
                        SUBJECT, "the axes are right-handed, and the speckle is no finer across than in depth");
    }

    /** Returns the mean change of brightness a metre along one axis, between voxels about the given distance apart. */
    private static double roughness(UltrasoundVolume volume, int stride, double spacingMetres, double apartMetres) {
        long steps = Math.max(1, Math.round(apartMetres / spacingMetres));
        ByteString voxels = volume.getVoxels();
        double sum = 0;
        int count = 0;
        // A prime stride samples every row and column.
        for (int at = 0; at + steps * stride < voxels.size(); at += 101) {
            sum += Math.abs((voxels.byteAt(at) & 0xff) - (voxels.byteAt((int) (at + steps * stride)) & 0xff));
            count++;
        }
        return sum / Math.max(1, count) / ((double) steps * spacingMetres);
    }
}
