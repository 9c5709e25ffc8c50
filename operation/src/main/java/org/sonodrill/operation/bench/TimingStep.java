package org.sonodrill.operation.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.sonodrill.geometry.Frame.Base;
import org.sonodrill.geometry.Frame.Flange;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.operation.rig.Calibrated;
import org.sonodrill.operation.rig.RigEdit;
import org.sonodrill.v1.Arm;

/** Has the arm lift and lower the probe over the bead, and compares when the image and the tracker show that. */
final class TimingStep {
    private static final double LIFT_METRES = 0.012;
    private static final double SECONDS = 8;

    /** The rhythm quickens from one to the other, so that no lag can pass for another. */
    private static final double FIRST_HERTZ = 0.3;

    private static final double LAST_HERTZ = 0.7;
    private static final double REST_SECONDS = 0.7;
    private static final double COLUMN_METRES = 0.007;

    private TimingStep() {}

    static RigEdit measure(BenchSession session) throws InterruptedException {
        Pose<Flange, Probe> flangeFromProbe = session.rig().probeKnown().flangeFromTool();
        if (flangeFromProbe == null) {
            throw BenchSession.missing("the probe's calibration", Calibrated.PROBE_FACE);
        }
        session.awaitMarker(Arm.ARM_PROBE);
        List<Readings.Image> columns = new ArrayList<>();
        long began;
        try (ArmDriver driver = session.driver(Arm.ARM_PROBE)) {
            session.confirmMove(
                    driver, ProbeSteps.TANK + " The probe arm will MOVE: it lifts and lowers the probe by 12 mm.");
            Optional<Bead> bead = Bead.in(session.awaitImage().volume());
            ProbeSteps.requireBead(bead.isPresent());
            Pose<Base, Flange> start = driver.begin();
            began = session.devices().nowNanos();
            long newest = began;
            for (double t = -REST_SECONDS; t < SECONDS + REST_SECONDS; t += ArmDriver.STEP_SECONDS) {
                Vec3 up = flangeFromProbe.rotate(Vec3.Z).times(-liftMetres(t));
                driver.step(start.times(new Pose<Flange, Flange>(Rotation.IDENTITY, up)));
                Optional<Readings.Image> image = session.readings().imageAfter(newest);
                if (image.isPresent()) {
                    newest = image.get().nanos();
                    columns.add(new Readings.Image(
                            newest,
                            columnThrough(bead.get().centre(), image.get().volume())));
                }
            }
        }
        LagFit fit = LagFit.of(
                columns.stream()
                        .flatMap(image -> Bead.in(image.volume()).stream()
                                .map(bead -> new LagFit.Echo(
                                        1e-9 * (double) (image.nanos() - began),
                                        bead.centre().z())))
                        .toList(),
                session.readings().since(Arm.ARM_PROBE, began).stream()
                        .map(seen -> new LagFit.Position(
                                1e-9 * (double) (seen.nanos() - began),
                                seen.trackerFromMarker().origin()))
                        .toList());
        session.say(fit.summary());
        return edit(fit, "arm over a bead");
    }

    static RigEdit edit(LagFit fit, String method) {
        double millis = -1000 * fit.trackerLagSeconds();
        return new RigEdit(method)
                .set("scanner.stamp_lag_ms", millis)
                .note(
                        Calibrated.TIMING,
                        List.of(millis),
                        fit.doubt().rms(),
                        fit.doubt().bound());
    }

    /** It makes a whole number of strokes, and so ends where it began. */
    private static double liftMetres(double seconds) {
        double t = Math.max(0, Math.min(SECONDS, seconds));
        double strokes = t * (FIRST_HERTZ + (LAST_HERTZ - FIRST_HERTZ) * t / SECONDS / 2);
        return LIFT_METRES * (1 - Math.cos(2 * Math.PI * strokes)) / 2;
    }

    /** Copies out the part that the bead moves in, as all the volumes would not fit into memory. */
    private static Volume columnThrough(Vec3 bead, Volume volume) {
        Grid whole = volume.grid();
        int ni = 2 * (int) (COLUMN_METRES / whole.stepI().norm());
        int nj = 2 * (int) (COLUMN_METRES / whole.stepJ().norm());
        Vec3 at = whole.indexOf(bead);
        int i0 = Math.max(0, (int) at.x() - ni / 2);
        int j0 = Math.max(0, (int) at.y() - nj / 2);
        var part = new Grid(
                Math.min(ni, whole.ni() - i0),
                Math.min(nj, whole.nj() - j0),
                whole.nk(),
                whole.pointAt(i0, j0, 0),
                whole.stepI(),
                whole.stepJ(),
                whole.stepK());
        byte[] voxels = new byte[part.voxelCount()];
        for (int k = 0; k < part.nk(); k++) {
            for (int j = 0; j < part.nj(); j++) {
                for (int i = 0; i < part.ni(); i++) {
                    voxels[part.offset(i, j, k)] = (byte) volume.at(i0 + i, j0 + j, k);
                }
            }
        }
        return Volume.ofUnsignedBytes(part, voxels);
    }
}
