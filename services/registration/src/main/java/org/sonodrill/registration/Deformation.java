package org.sonodrill.registration;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;

/** How this patient's bone differs from the labels, while the target's label stays where it is. */
final class Deformation {
    /** The labels' error and the joints' motion change little over this, so all points of a cell share its centre's. */
    private static final double CELL_METRES = 0.0008;

    private final DeformationModel model;
    private final double[] values;

    /** Frame after frame shows the same cells. Copies of a core share this, on any thread. */
    private final Map<Vec3, Vec3> displacementOfCell = new ConcurrentHashMap<>();

    /** @param values one for each of the model's parameters; not copied */
    Deformation(DeformationModel model, double[] values) {
        this.model = model;
        this.values = values;
    }

    /** Returns the points where they would lie if the bone were as labelled, for a pose that is nearly right. */
    SurfacePoints undone(SurfacePoints points, Pose<Patient, Probe> patientFromProbe) {
        Pose<Probe, Patient> probeFromPatient = patientFromProbe.inverse();
        Vec3[] shifts = new Vec3[points.count()];
        for (int n = 0; n < shifts.length; n++) {
            Vec3 point = patientFromProbe.apply(points.at(n));
            var cell = new Vec3(centreOfCell(point.x()), centreOfCell(point.y()), centreOfCell(point.z()));
            shifts[n] = probeFromPatient
                    .rotate(displacementOfCell.computeIfAbsent(
                            cell, centre -> at(centre).metres()))
                    .times(-1);
        }
        return points.movedBy(shifts);
    }

    double swellingMetres() {
        return DeformationModel.swellingMetres(values);
    }

    private static double centreOfCell(double metres) {
        return CELL_METRES * (double) Math.round(metres / CELL_METRES);
    }

    record Displacement(DeformationModel.Place place, Vec3 metres) {}

    /** Returns how far a point of the real bone lies from its place on the labels. */
    Displacement at(Vec3 point) {
        // A vertebra that has moved shows its surface where the labels have another slope, or another vertebra.
        DeformationModel.Place guess = model.placeOf(point);
        DeformationModel.Place place = model.placeOf(point.minus(model.motion(guess, values)));
        return new Displacement(
                place, model.motion(place, values).plus(place.normal().times(model.outwards(place, values))));
    }
}
