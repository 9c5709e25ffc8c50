package org.sonodrill.study.accuracy;

import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Screw;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.TrackedVolume;

/** One simulated frame. Perception is handed the volume only; the rest is the truth that it is judged by. */
record Shot(TrackedVolume volume, Pose<Patient, Probe> patientFromProbe, ScrewAxis screw) {
    /** The middle of the pedicle lies about this far past the entry. */
    private static final double PEDICLE_METRES = 0.020;

    /**
     * How far an accepted fit misplaces the screw.
     *
     * @param aheadMm sideways, one screw length beyond the tip
     */
    record Miss(double pedicleMm, double axisDeg, Vec3 aheadMm) {}

    Miss missOf(Measurement accepted) {
        Pose<Tracker, Probe> trackerFromProbe = Messages.pose(volume.getTools().getTrackerFromProbe());
        Pose<Tracker, Screw> found = Messages.pose(accepted.getAccepted().getTrackerFromScrew());
        Pose<Screw, Screw> error = screw.patientFromScrew()
                .inverse()
                .times(patientFromProbe)
                .times(trackerFromProbe.inverse())
                .times(found);
        Vec3 pedicle = Vec3.X.times(PEDICLE_METRES - screw.lengthMetres());
        Vec3 axis = error.rotate(Vec3.X);
        return new Miss(
                1000 * error.apply(pedicle).distanceTo(pedicle),
                Math.toDegrees(Math.atan2(axis.across(Vec3.X).norm(), axis.x())),
                error.apply(Vec3.X.times(screw.lengthMetres())).across(Vec3.X).times(1000));
    }
}
