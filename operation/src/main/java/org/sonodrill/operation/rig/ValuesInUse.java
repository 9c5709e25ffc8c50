package org.sonodrill.operation.rig;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads from a rig file the value that each calibration has set, to tell whether it is still the measured one. */
record ValuesInUse(RigFile file) {
    static final int X_AXIS = 0;
    static final int TRANSLATION = 3;

    Optional<List<Double>> of(Calibrated what) {
        RigFile.Scanner scanner = file.scanner();
        return switch (what) {
            case DRILL_TIP -> column(file.drill().markerFromToolMm(), TRANSLATION);
            case DRILL_AXIS -> column(file.drill().markerFromToolMm(), X_AXIS);
            case DRILL_BASE -> column(file.drill().trackerFromBaseMm(), TRANSLATION);
            case DRILL_BASE_TURN -> column(file.drill().trackerFromBaseMm(), X_AXIS);
            case PROBE_BASE -> column(file.probe().trackerFromBaseMm(), TRANSLATION);
            case PROBE_BASE_TURN -> column(file.probe().trackerFromBaseMm(), X_AXIS);
            case PROBE_FACE -> column(file.probe().markerFromToolMm(), TRANSLATION);
            case PROBE_TURN -> column(file.probe().markerFromToolMm(), X_AXIS);
            case BEAM -> Optional.of(List.of(scanner.beamLateralSigmaMm(), scanner.beamElevationSigmaMm()));
            case TIMING -> Optional.of(scanner.stampLagMs() == null ? List.of() : List.of(scanner.stampLagMs()));
            case DRILL_STIFFNESS ->
                Optional.of(
                        Optional.ofNullable(file.drill().stiffnessNmPerRad()).orElse(List.of()));
            case DRILL_LOAD, PROBE_LOAD -> Optional.empty();
        };
    }

    private static Optional<List<Double>> column(@Nullable List<List<Double>> rows, int n) {
        return Optional.ofNullable(rows)
                .map(all -> all.stream()
                        .limit(3)
                        .filter(row -> row.size() > n)
                        .map(row -> row.get(n))
                        .toList());
    }
}
