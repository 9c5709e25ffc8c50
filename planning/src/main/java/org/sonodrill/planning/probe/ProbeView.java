package org.sonodrill.planning.probe;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apiguardian.api.API;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.sonodrill.anatomy.Tissue;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ProbeKind;
import org.sonodrill.hardware.ProbeSpec;
import org.sonodrill.hardware.ScanLines;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.shape.Vertebra;

/** The bone that a probe could see from one contact, and how well point-to-surface registration to it fixes a screw. */
@API(status = INTERNAL)
public final class ProbeView {
    public static final double HALF_WIDTH =
            ProbeSpec.DEFAULT.fieldOfViewMetres().x() / 2;
    static final double HALF_ELEVATION = ProbeSpec.DEFAULT.fieldOfViewMetres().y() / 2;
    public static final double WINDOW = ProbeSpec.DEFAULT.fieldOfViewMetres().z();

    private static final double MAX_DEPTH = 0.13;
    private static final double LINE_GAP = 0.002;

    /** Bone this close to the image's side may be lost to a misplaced probe or to breathing. */
    private static final double SIDE_FADE = 0.005;

    /** A detector needs tissue above an echo, and a longer shadow below it. */
    private static final double ABOVE = 0.008;

    private static final double BELOW = 0.014;

    /** Bone that is steeper to the beam returns no echo worth having. */
    private static final double MAX_INCIDENCE = Math.toRadians(60);

    /** From this share of the way between the steepest bone and flat bone, a detector finds every echo. */
    private static final double CLEAR_FACING = 0.4;

    /** The pedicle is narrowest about this far past the entry. */
    private static final double PEDICLE = 0.015;

    /** Bone in the CT further than this from any label is a rib, the pelvis or another level: it hides what is below. */
    private static final double HALO = 0.003;

    private static final double MAX_STRIDE = 0.0025;

    /** An echo's worth falls by e over this depth, as noise and errors in the speed of sound grow. */
    private static final double FADING_DEPTH = 0.08;

    /** A neighbour may have moved against the target since the CT. */
    private static final double NEIGHBOUR_WEIGHT = 0.5;

    /** Beside the CT the tissue over the bone is a guess. */
    private static final double UNSCANNED_WEIGHT = 0.25;

    /** The surface is taken to be wrong by 0.25 mm, in patches of 25 mm² that err independently. */
    private static final double INFORMATION_PER_LINE = LINE_GAP * LINE_GAP / 25e-6 / (0.00025 * 0.00025);

    /** Without any image the pose is known to 10 mm and 0.2 rad, which keeps a blind view's error finite. */
    private static final double[] PRIOR = {1e4, 1e4, 1e4, 25, 25, 25};

    /** Diverging lines are traced for each turn of the probe, so there are fewer. */
    private static final double FAN_LINE_GAP = 0.003;

    /** A 2D probe's plane is put this far from its planned place, and the bone then moves across it by this sigma. */
    private static final double PLANE_OFF = 0.003;

    private static final double ACROSS_PLANE_SIGMA = 0.0005;

    private final double lineGap;
    private final ScrewAxis screw;
    private final List<Echo> echoes = new ArrayList<>();

    /** One scan line's bone: the line's offset along the face, its point, and the derivative of its residual by the screw's pose. */
    private record Echo(
            Vec3 offset, Vec3 point, double depth, double worth, double seen, boolean own, Vec3 byShift, Vec3 byTurn) {}

    /** What is looked at. The field is that of all labelled bone. */
    record Scene(Volume ct, Volume labels, int target, DistanceField bone, ScrewAxis screw, ProbeKind probe) {}

    /** Returns the view for each turn of the probe at a contact. Parallel lines are traced once for all turns. */
    static Function<Rotation, ProbeView> at(Scene scene, SkinLattice.Contact contact) {
        if (scene.probe().lines().diverge()) {
            return turn -> new ProbeView(scene, new Pose<>(turn, contact.centre()));
        }
        var view = new ProbeView(scene, contact);
        return turn -> view;
    }

    private ProbeView(Scene scene, Pose<Frame.Patient, Frame.Probe> pose) {
        screw = scene.screw();
        lineGap = FAN_LINE_GAP;
        ScanLines lines = scene.probe().lines();
        int across = (int) (HALF_WIDTH / lineGap);
        int along = (int) (HALF_ELEVATION / lineGap) - 1;
        for (int a = -across; a <= across; a++) {
            for (int b = -along; b <= along; b++) {
                trace(
                        scene,
                        pose.apply(lines.pointAt(a * lineGap, b * lineGap, 0)),
                        pose.rotate(lines.directionAt(a * lineGap)),
                        pose.rotate(new Vec3(a * lineGap, b * lineGap, 0)));
            }
        }
    }

    private ProbeView(Scene scene, SkinLattice.Contact contact) {
        screw = scene.screw();
        lineGap = LINE_GAP;
        Vec3 u = contact.inward().perpendicular();
        Vec3 v = contact.inward().cross(u);
        double radius = Math.hypot(HALF_WIDTH, HALF_ELEVATION);
        int lines = (int) (radius / LINE_GAP);
        for (int a = -lines; a <= lines; a++) {
            for (int b = -lines; b <= lines; b++) {
                Vec3 offset = u.times(a * LINE_GAP).plus(v.times(b * LINE_GAP));
                if (offset.norm() < radius) {
                    trace(scene, contact.centre().plus(offset), contact.inward(), offset);
                }
            }
        }
    }

    private void trace(Scene scene, Vec3 start, Vec3 beam, Vec3 offset) {
        double depth = 0;
        Vec3 point = start;
        for (double gap = scene.bone().at(point);
                gap > 0.0002;
                gap = scene.bone().at(point)) {
            if (gap > HALO && isBone(scene.ct(), point, beam)) {
                echoes.add(new Echo(offset, point, depth, 0, 1, false, Vec3.ZERO, Vec3.ZERO));
                return;
            }
            // Beyond its grid the field overstates the distance, by up to √2.
            depth += Math.max(0.0005, Math.min(MAX_STRIDE, 0.7 * gap));
            if (depth > MAX_DEPTH) {
                return;
            }
            point = start.plus(beam.times(depth));
        }
        Vec3 normal = Vertebra.normalAt(scene.bone(), point);
        double facing = (-normal.dot(beam) - Math.cos(MAX_INCIDENCE)) / (1 - Math.cos(MAX_INCIDENCE));
        if (facing > 0) {
            boolean own = scene.labels().nearest(point.minus(normal.times(0.0015)), 0) == scene.target();
            boolean scanned =
                    scene.ct().grid().contains(start) && scene.ct().grid().contains(point);
            double worth = facing
                    * Math.exp(-depth / FADING_DEPTH)
                    * (own ? 1 : NEIGHBOUR_WEIGHT)
                    * (scanned ? 1 : UNSCANNED_WEIGHT);
            echoes.add(new Echo(
                    offset,
                    point,
                    depth,
                    worth
                            * Math.pow(lineGap / LINE_GAP, 2)
                            * scene.probe().lines().spreadAt(depth),
                    ramp(facing / CLEAR_FACING),
                    own,
                    normal,
                    point.minus(screw.entry()).cross(normal)));
        }
    }

    /** Asks twice, as one bright voxel may be noise. */
    private static boolean isBone(Volume ct, Vec3 point, Vec3 beam) {
        return Tissue.ofHounsfield(ct.nearest(point, 0)) == Tissue.BONE
                && Tissue.ofHounsfield(ct.interpolate(point.plus(beam.times(0.001)))) == Tissue.BONE;
    }

    /** Returns the start of the depth window that holds most of the bone; of equally good ones, the middle. */
    double windowStart(Vec3 width, Vec3 elevation) {
        double[] held = new double[(int) ((MAX_DEPTH - WINDOW + BELOW) / 0.002)];
        double most = 0;
        for (Echo echo : echoes) {
            double worth = echo.worth * sideways(echo, width, elevation);
            for (int n = 0; worth > 0 && n < held.length; n++) {
                held[n] += worth * inWindow(echo, n * 0.002);
                most = Math.max(most, held[n]);
            }
        }
        int first = 0;
        while (held[first] < 0.99 * most) {
            first++;
        }
        int last = held.length - 1;
        while (held[last] < 0.99 * most) {
            last--;
        }
        return (first + last) * 0.001;
    }

    /** Returns the share of the echoes in the image that come from the target. */
    double targetShare(Vec3 width, Vec3 elevation, double windowStart) {
        double all = 0;
        double own = 0;
        for (Echo echo : echoes) {
            double seen = echo.seen * sideways(echo, width, elevation) * inWindow(echo, windowStart);
            all += seen;
            own += echo.own ? seen : 0;
        }
        return all > 0 ? own / all : 0;
    }

    /** Returns the root mean square of the error that registration would leave in the pedicle and at the tip. */
    double errorMetres(Vec3 width, Vec3 elevation, double windowStart) {
        // H = prior + Σ w·J·Jᵀ, with J = [n; r × n] for a shift and a turn about the entry
        DMatrixRMaj information = CommonOps_DDRM.diag(PRIOR);
        for (Echo echo : echoes) {
            double weight = weight(echo, width, elevation, windowStart);
            if (weight > 0) {
                double[] row = row(echo.byShift, echo.byTurn);
                for (int n = 0; n < 36; n++) {
                    information.data[n] += weight * row[n / 6] * row[n % 6];
                }
            }
        }
        CommonOps_DDRM.invert(information);
        double variance = 0;
        for (Vec3 lever : List.of(screw.direction().times(PEDICLE), screw.tip().minus(screw.entry()))) {
            for (Vec3 axis : List.of(Vec3.X, Vec3.Y, Vec3.Z)) {
                double[] row = row(axis, lever.cross(axis));
                for (int n = 0; n < 36; n++) {
                    variance += information.data[n] * row[n / 6] * row[n % 6];
                }
            }
        }
        return Math.sqrt(variance / 2);
    }

    /** Returns the rms error with which the middle plane alone follows the bone's shifts in it, if it is misplaced for the worst. */
    double planeErrorMetres(Vec3 width, Vec3 elevation, double windowStart) {
        Vec3 inward = width.cross(elevation);
        double worst = 0;
        for (double y : new double[] {-PLANE_OFF, 0, PLANE_OFF}) {
            // H = Σ w·n·nᵀ and b = Σ w·n·n_y, for the normals' parts in the plane. Motion δ across it looks like
            // H⁻¹·b·δ.
            DMatrixRMaj information = CommonOps_DDRM.diag(PRIOR[0], PRIOR[0]);
            var pull = new DMatrixRMaj(2, 1);
            for (Echo echo : echoes) {
                if (Math.abs(echo.offset.dot(elevation) - y) <= lineGap / 2) {
                    double weight = weight(echo, width, elevation, windowStart);
                    double[] n = {echo.byShift.dot(width), echo.byShift.dot(inward)};
                    for (int m = 0; m < 4; m++) {
                        information.data[m] += weight * n[m / 2] * n[m % 2];
                    }
                    pull.data[0] += weight * n[0] * echo.byShift.dot(elevation);
                    pull.data[1] += weight * n[1] * echo.byShift.dot(elevation);
                }
            }
            CommonOps_DDRM.invert(information);
            DMatrixRMaj mistaken = CommonOps_DDRM.mult(ACROSS_PLANE_SIGMA, information, pull, null);
            worst = Math.max(worst, CommonOps_DDRM.trace(information) + CommonOps_DDRM.dot(mistaken, mistaken));
        }
        return Math.sqrt(worst);
    }

    /** Returns what a probe at this contact, turned as the pose says, adds to a sweep. */
    SweepInformation information(Pose<Frame.Patient, Frame.Probe> pose, double windowStart) {
        var information = new SweepInformation(screw, pose);
        for (Echo echo : echoes) {
            double weight = weight(echo, pose.rotate(Vec3.X), pose.rotate(Vec3.Y), windowStart);
            if (weight > 0) {
                information.add(echo.point, echo.byShift, echo.own, weight);
            }
        }
        return information;
    }

    private static double weight(Echo echo, Vec3 width, Vec3 elevation, double windowStart) {
        return INFORMATION_PER_LINE * echo.worth * sideways(echo, width, elevation) * inWindow(echo, windowStart);
    }

    private static double[] row(Vec3 shift, Vec3 turn) {
        return new double[] {shift.x(), shift.y(), shift.z(), turn.x(), turn.y(), turn.z()};
    }

    private static double sideways(Echo echo, Vec3 width, Vec3 elevation) {
        return ramp((HALF_WIDTH - Math.abs(echo.offset.dot(width))) / SIDE_FADE)
                * ramp((HALF_ELEVATION - Math.abs(echo.offset.dot(elevation))) / SIDE_FADE);
    }

    private static double inWindow(Echo echo, double start) {
        return ramp((echo.depth - start) / ABOVE) * ramp(2 * (start + WINDOW - echo.depth) / BELOW - 1);
    }

    private static double ramp(double x) {
        return x < 0 ? 0 : x > 1 ? 1 : x;
    }
}
