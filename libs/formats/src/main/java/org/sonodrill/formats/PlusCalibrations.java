package org.sonodrill.formats;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.nio.file.Path;
import java.util.List;
import org.apiguardian.api.API;
import org.sonodrill.geometry.Vec3;

/** The fixed transforms of a Plus configuration, as fCal saves them. */
@API(status = INTERNAL)
public final class PlusCalibrations {
    /**
     * Takes (a, b, c) to origin + a·x + b·y + c·z, in millimetres or pixels.
     *
     * @param residualMm as fCal noted it, or NaN
     */
    public record Calibration(String from, String to, Vec3 origin, Vec3 x, Vec3 y, Vec3 z, double residualMm) {
        public String name() {
            return from + "To" + to;
        }
    }

    private PlusCalibrations() {}

    public static List<Calibration> read(Path config) {
        return TransformGraph.read(config).edges().stream()
                .map(edge -> new Calibration(
                        edge.from(),
                        edge.to(),
                        edge.map().origin(),
                        edge.map().x(),
                        edge.map().y(),
                        edge.map().z(),
                        edge.errorMm()))
                .toList();
    }
}
