package org.sonodrill.registration.offline;

import java.util.Locale;
import java.util.Random;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.registration.offline.Cloud.Scan;
import org.sonodrill.registration.offline.GeneratedScan.Flaws;

/** Prints a row for each of many right and wrong generated scans. Its arguments are the first seed and the count of bones. */
public final class RegistrationSurvey {
    private RegistrationSurvey() {}

    public static void main(String[] arguments) {
        long first = Long.parseLong(arguments[0]);
        int count = Integer.parseInt(arguments[1]);
        System.out.println(
                "bone,seed,length_mm,scan,verdict,error_mm,predicted_mm,on_bone,buried,median_mm,misfit_mm,scatter_mm");
        survey("spine", GeneratedScan::spine, first, count, 40, 140);
        survey("shaft", GeneratedScan::shaft, first, count, 120, 290);
    }

    private static void survey(String kind, LongFunction<BoneModel> bones, long first, int count, int... lengthsMm) {
        BoneModel other = bones.apply(first + count);
        for (long seed = first; seed < first + count; seed++) {
            BoneModel bone = bones.apply(seed);
            var random = new Random(seed * 104729);
            for (int length : lengthsMm) {
                double middle = random.nextDouble(-0.15, 0.15) * (300 - length);
                GeneratedScan scan = GeneratedScan.of(
                        bone, middle - length / 2.0, middle + length / 2.0, Flaws.draw(random), seed % 2 == 0, random);
                String name = kind + "," + seed + "," + length + ",";
                print(name + "right", bone, scan, scan.cloud(), null);
                print(name + "started", bone, scan, scan.cloud(), scan.startOff(10, 10, random));
                print(name + "mirrored", bone, scan, scan.cloud().mirrored(), null);
                print(name + "other", other, scan, scan.cloud(), null);
            }
            other = bone;
        }
    }

    private static void print(
            String name, BoneModel bone, GeneratedScan scan, Cloud cloud, @Nullable Pose<Patient, Scan> start) {
        Verdict verdict = new ScanRegistration(
                        bone, ScanRegistration.USUAL_CALIBRATION_METRES, ScanRegistration.USUAL_LIMIT_METRES)
                .register(cloud, start);
        Verdict.Fit fit = verdict.fit().orElseThrow();
        Agreement agreement = fit.agreement();
        System.out.printf(
                Locale.ROOT,
                "%s,%s,%.2f,%.2f,%.2f,%.3f,%.2f,%.2f,%.2f%n",
                name,
                verdict.refusal().map(r -> r.getClass().getSimpleName()).orElse("Accepted"),
                name.matches(".*(right|started)") ? scan.errorMm(verdict) : Double.NaN,
                1000 * fit.predictedErrorMetres(),
                agreement.onBoneShare(),
                agreement.buriedShare(),
                1000 * agreement.medianMetres(),
                1000 * agreement.misfitMetres(),
                1000 * agreement.scatterMetres());
    }
}
