package org.sonodrill.estimator.corridor;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.sonodrill.control.ControllerCatalog;
import org.sonodrill.estimator.noise.Box;
import org.sonodrill.estimator.noise.Gauge;
import org.sonodrill.estimator.noise.NoiseGroup;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.estimator.noise.OperationNoise;
import org.sonodrill.estimator.noise.VarianceProxy;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.Corridor;
import org.sonodrill.v1.CorridorSection;
import org.sonodrill.v1.ProcedureSetup;

/** Made-up bones and noise models, in millimetres: a wide channel 45 mm long, with a waist 20 mm past its entry. */
final class Channel {
    static final double LENGTH_METRES = 0.045;

    private Channel() {}

    static ProcedureSetup.Builder withClearance(double millimetres) {
        return withWaist(side -> millimetres);
    }

    static ProcedureSetup.Builder withWaist(IntToDoubleFunction millimetresOfSide) {
        Corridor.Builder corridor = Corridor.newBuilder().setYIsMedial(true).setAnterior(Messages.message(Vec3.X));
        for (int pastEntry = 8; pastEntry <= 45; pastEntry++) {
            CorridorSection.Builder section = corridor.addSectionsBuilder().setXM((pastEntry - 45) / 1000.0);
            for (int side = 0; side < Gauge.SIDES; side++) {
                double offset = millimetresOfSide.applyAsDouble(side) + 0.3 * Math.abs(pastEntry - 20);
                section.addGradeAOffsetsM(offset / 1000).addGradeBOffsetsM((offset + 2) / 1000);
            }
        }
        return ProcedureSetup.newBuilder()
                .setController(ControllerCatalog.DEFAULT)
                .setScrewLengthM(LENGTH_METRES)
                .setNoiseModelJson(model(0.15, 0).toJson())
                .setCorridor(corridor);
    }

    /** Every peak has a mean of 0.2 mm and the given sigma; a hold adds 0.35 mm. */
    static NoiseModel model(double sigmaMillimetres, double depthBiasMillimetres) {
        var group = new NoiseGroup(
                Box.centred(1e-4, 1e-4, 1e-4, 0, 0),
                Box.centred(3e-4, 3e-4, 3e-4, 0, 0),
                VarianceProxy.ofSigmas(1e-4, 1e-4, 1e-4, 0, 0));
        return new NoiseModel(group, group, group.proxy(), "a test")
                .withOperation(Optional.of(new OperationNoise(
                        60,
                        0.1,
                        0.085,
                        4,
                        List.of(depthBiasMillimetres / 1000, 0.0, 0.0, 0.0, 0.0),
                        peaks(sigmaMillimetres),
                        peaks(0.06),
                        0.0027,
                        0.0004,
                        0.00035)));
    }

    private static OperationNoise.Peaks peaks(double sigmaMillimetres) {
        return new OperationNoise.Peaks(
                Collections.nCopies(Gauge.ROWS, 0.0002), Collections.nCopies(Gauge.ROWS, sigmaMillimetres / 1000));
    }
}
