package org.sonodrill.control;

import java.util.List;
import org.apiguardian.api.API;
import org.sonodrill.estimator.noise.Gauge;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.v1.Corridor;
import org.sonodrill.v1.CorridorSection;

/** The corridor of one grade, by which a study judges a certificate without asking the controller that gave it. */
@API(status = API.Status.INTERNAL)
public final class CertifiedCorridor {
    private final double[] xMetres;
    private final double[][] offsetsMetres;

    /** The grade is "A" or "B". */
    public CertifiedCorridor(Corridor corridor, String grade) {
        List<CorridorSection> sections = corridor.getSectionsList();
        xMetres = sections.stream().mapToDouble(CorridorSection::getXM).toArray();
        offsetsMetres = sections.stream()
                .map(section -> grade.equals("A") ? section.getGradeAOffsetsMList() : section.getGradeBOffsetsMList())
                .map(offsets ->
                        offsets.stream().mapToDouble(Double::doubleValue).toArray())
                .toArray(double[][]::new);
    }

    /** Says whether a true state keeps the promise: the shaft inside the corridor, the tip before its goal. */
    public boolean admits(DrillState truth) {
        for (int n = 0; n < xMetres.length && xMetres[n] <= truth.tip().x(); n++) {
            for (int side = 0; side < Gauge.SIDES; side++) {
                if (!(offsetsMetres[n][side]
                        >= Gauge.towards(side, truth, xMetres[n] - truth.tip().x()))) {
                    return false;
                }
            }
        }
        return truth.tip().x() <= 0;
    }
}
