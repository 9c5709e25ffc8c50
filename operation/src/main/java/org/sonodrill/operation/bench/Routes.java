package org.sonodrill.operation.bench;

import java.util.List;
import java.util.stream.Stream;
import org.sonodrill.anatomy.Skin;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Frame.Drill;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.planning.Case;

/** The tools' ways to their places over a prone patient: up, across above everything known, and down their own axes. */
final class Routes {
    static final Vec3 POSTERIOR = Vec3.Y.times(-1);

    /** Above the highest of the landmarks and the tools' places on the skin. */
    static final double TRANSIT_METRES = 0.050;

    /** More than the landmarks' error and a breath together. */
    static final double ABOVE_SKIN_METRES = 0.015;

    /** The drill waits this much further out, so that the probe can come down beside it. */
    private static final double DRILL_WAITS_METRES = 0.040;

    private static final double MIN_STEEPNESS = 0.3;

    private final Case plan;
    private final Vec3 skinEntry;
    private final double transitHeightMetres;

    Routes(Case plan, List<Vec3> landmarks) {
        this.plan = plan;
        skinEntry = Skin.of(plan.ct())
                .crossing(plan.screw().entry(), plan.screw().direction().times(-1))
                .orElseThrow(() -> new BadInputException(
                        "the screw's axis does not reach the skin within the CT, so the drill's start is unknown."));
        transitHeightMetres = TRANSIT_METRES
                + Stream.concat(
                                landmarks.stream(),
                                Stream.of(
                                        skinEntry,
                                        plan.probe().patientFromProbe().origin()))
                        .mapToDouble(POSTERIOR::dot)
                        .max()
                        .orElseThrow();
    }

    /** Returns the way to where the drill waits. It keeps its roll as nearly as it can. */
    List<Pose<Patient, Drill>> drillOver(Pose<Patient, Drill> now) {
        return List.of(lifted(now), drillWaiting(now));
    }

    Pose<Patient, Drill> drillWaiting(Pose<Patient, Drill> now) {
        return drillOut(drillStart(now));
    }

    /** Returns where a drill that goes back along its own axis is clear of the patient. */
    Pose<Patient, Drill> drillOut(Pose<Patient, Drill> now) {
        return along(raised(now, Vec3.X), Vec3.X, -DRILL_WAITS_METRES);
    }

    /** Returns where a probe that leaves the skin along its own axis is clear of the patient. */
    Pose<Patient, Probe> probeOff(Pose<Patient, Probe> now) {
        return raised(now, Vec3.Z);
    }

    Pose<Patient, Drill> drillStart(Pose<Patient, Drill> now) {
        Vec3 axis = plan.screw().direction();
        return new Pose<>(
                Rotation.between(now.rotate(Vec3.X), axis).times(now.rotation()),
                skinEntry.minus(axis.times(ABOVE_SKIN_METRES)));
    }

    Pose<Patient, Drill> drillGoal(Pose<Patient, Drill> now) {
        return new Pose<>(drillStart(now).rotation(), plan.screw().tip());
    }

    /** Returns the way to where the probe begins to feel for the skin. */
    List<Pose<Patient, Probe>> probeOver(Pose<Patient, Probe> now) {
        Pose<Patient, Probe> planned = plan.probe().patientFromProbe();
        return List.of(lifted(now), raised(planned, Vec3.Z), along(planned, Vec3.Z, -ABOVE_SKIN_METRES));
    }

    private <T extends Frame> Pose<Patient, T> lifted(Pose<Patient, T> tool) {
        return new Pose<>(tool.rotation(), tool.origin().plus(POSTERIOR.times(missingHeightMetres(tool))));
    }

    private <T extends Frame> Pose<Patient, T> raised(Pose<Patient, T> tool, Vec3 axis) {
        double steepness = Math.max(MIN_STEEPNESS, -tool.rotate(axis).dot(POSTERIOR));
        return along(tool, axis, -missingHeightMetres(tool) / steepness);
    }

    private double missingHeightMetres(Pose<Patient, ?> tool) {
        return Math.max(0, transitHeightMetres - tool.origin().dot(POSTERIOR));
    }

    static <A extends Frame, T extends Frame> Pose<A, T> along(Pose<A, T> tool, Vec3 axis, double metres) {
        return new Pose<>(tool.rotation(), tool.apply(axis.times(metres)));
    }
}
