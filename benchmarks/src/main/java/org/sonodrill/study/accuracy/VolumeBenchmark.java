package org.sonodrill.study.accuracy;

import java.io.IOException;
import java.util.List;
import org.sonodrill.benchmarks.Figures;

/** Times whole simulated volumes, with every artefact. Its second argument is the number of patients. */
final class VolumeBenchmark {
    private static final int WARM_UP_VOLUMES = 20;
    private static final int TIMED_VOLUMES = 20;

    private VolumeBenchmark() {}

    public static void main(String[] args) throws IOException {
        double[][] seconds = new double[Integer.parseInt(args[1])][TIMED_VOLUMES];
        for (int patient = 0; patient < seconds.length; patient++) {
            Examination examination = Patients.examine(Patients.plan(patient), patient);
            List<Shot> breath = examination.breath();
            for (int n = patient == 0 ? -WARM_UP_VOLUMES : 0; n < TIMED_VOLUMES; n++) {
                double start = Figures.cpuSeconds();
                examination
                        .scanner()
                        .render(breath.get(Math.floorMod(n, breath.size())).patientFromProbe(), n);
                seconds[patient][Math.max(0, n)] = Figures.cpuSeconds() - start;
            }
        }
        Figures.write(args[0], seconds);
    }
}
