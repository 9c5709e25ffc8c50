package org.sonodrill.study.experiment;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import org.sonodrill.control.anatomy.CorridorSections;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.EntryZone;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.planning.Case;

/**
 * A grader that is quick enough for the fast mode: points on the cortex around the planned axis, which each run moves
 * along their normals. Like the full grader, it knows nothing of the controller's corridor.
 */
final class WallPoints {
    private static final double STEP_METRES = 0.001;
    private static final int RAYS = 32;
    private static final double REACH_METRES = 0.008;

    /** Nearer than this along the surface, a point stands for the plane that touches the cortex there. */
    private static final double PLANE_METRES = 0.001;

    /** No wall that the plan leaves so much further away than the nearest can become the nearest. */
    private static final double FURTHER_METRES = 0.004;

    /** In the screw frame, with the outward normal. */
    private record Point(Vec3 at, Vec3 normal) {}

    private final Case plan;
    private final List<Point> points = new ArrayList<>();

    WallPoints(Case plan) {
        this.plan = plan;
        Pose<Frame.Patient, Frame.Screw> screw = plan.screw().patientFromScrew();
        DistanceField field = CorridorSections.fieldAround(
                plan.labels(), plan.level().verseLabel(), plan.screw(), plan.drillDiameterMetres());
        double reach = Math.min(REACH_METRES, plan.drillDiameterMetres() / 2 + plan.clearanceMetres() + FURTHER_METRES);
        for (double x = EntryZone.LENGTH_METRES / 2 - plan.screw().lengthMetres(); x <= 0; x += STEP_METRES) {
            for (int ray = 0; ray < RAYS; ray++) {
                var outwards = new Vec3(0, Math.cos(2 * Math.PI * ray / RAYS), Math.sin(2 * Math.PI * ray / RAYS));
                Vec3 at = Vec3.X.times(x);
                while (at.across(Vec3.X).norm() < reach && field.at(screw.apply(at)) < -1e-5) {
                    at = at.plus(outwards.times(-field.at(screw.apply(at))));
                }
                Vec3 gradient = screw.inverse().rotate(field.gradientAt(screw.apply(at)));
                if (Math.abs(field.at(screw.apply(at))) < 1e-4 && gradient.norm() > 0.5) {
                    points.add(new Point(at, gradient.unit()));
                }
            }
        }
    }

    /** The function says how far the real surface lies outside the label's, at a point of the patient frame. */
    OptionalDouble breachMetres(List<DrillState> path, ToDoubleFunction<Vec3> outwardsMetres) {
        return breachMetres(path, outwardsMetres, EntryZone.LENGTH_METRES, Double.POSITIVE_INFINITY);
    }

    /** The same for the part of the shaft between two depths past the entry. */
    OptionalDouble breachMetres(
            List<DrillState> path, ToDoubleFunction<Vec3> outwardsMetres, double fromMetres, double toMetres) {
        double from = fromMetres - plan.screw().lengthMetres();
        double to = toMetres - plan.screw().lengthMetres();
        List<DrillState> shafts =
                path.stream().filter(state -> state.tip().x() >= from).toList();
        if (shafts.isEmpty()) {
            return OptionalDouble.empty();
        }
        Pose<Frame.Patient, Frame.Screw> screw = plan.screw().patientFromScrew();
        double outermost = -REACH_METRES;
        for (Point point : points) {
            Vec3 real = point.at.plus(point.normal.times(outwardsMetres.applyAsDouble(screw.apply(point.at))));
            for (DrillState shaft : shafts) {
                double x = Math.max(from, Math.min(shaft.tip().x(), Math.min(to, real.x())));
                Vec3 offset = shaft.tip()
                        .plus(new Vec3(1, shaft.phi(), shaft.theta())
                                .times(x - shaft.tip().x()))
                        .minus(real);
                double beyond = offset.dot(point.normal);
                if (beyond > outermost) {
                    outermost = Math.max(
                            outermost, offset.across(point.normal).norm() < PLANE_METRES ? beyond : -offset.norm());
                }
            }
        }
        return OptionalDouble.of(outermost + plan.drillDiameterMetres() / 2);
    }
}
