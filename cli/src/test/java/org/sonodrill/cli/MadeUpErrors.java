package org.sonodrill.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.SplittableRandom;

/** A log whose errors are known: 0.3 mm of bias in depth, and Gaussian scatter that correlates by 0.6. */
final class MadeUpErrors {
    static final double BIAS_MM = 0.3;
    static final double CORRELATION = 0.6;

    private MadeUpErrors() {}

    static Path write(Path file, int runs, double sigmaMillimetres, long seed) throws IOException {
        var random = new SplittableRandom(seed);
        var text = new StringBuilder("run,step,true_x_mm,true_y_mm,true_z_mm,true_theta_deg,true_phi_deg,"
                + "measured_x_mm,measured_y_mm,measured_z_mm,measured_theta_deg,measured_phi_deg,inside_bone\n");
        for (int run = 0; run < runs; run++) {
            double[] error = new double[5];
            for (int step = 0; step < 120; step++) {
                double[] truth = {step * 0.5 - 60, 0.1 * Math.sin(step + run), 0.1 * Math.cos(step), 0, 0};
                text.append(run).append(',').append(step);
                for (double value : truth) {
                    text.append(String.format(Locale.ROOT, ",%.5f", value));
                }
                for (int axis = 0; axis < 5; axis++) {
                    error[axis] = CORRELATION * error[axis] + 0.8 * sigmaMillimetres * random.nextGaussian();
                    double measured = truth[axis] + (axis == 0 ? BIAS_MM : 0) + error[axis] * (axis < 3 ? 1 : 0.5);
                    text.append(String.format(Locale.ROOT, ",%.5f", measured));
                }
                text.append(step < 60 ? ",0\n" : ",1\n");
            }
        }
        return Files.writeString(file, text);
    }
}
