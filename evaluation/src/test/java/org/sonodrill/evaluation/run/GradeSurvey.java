package org.sonodrill.evaluation.run;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.operation.grade.HoleGrade;
import org.sonodrill.operation.grade.NotGradedException;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.CaseFiles;
import org.sonodrill.simulator.ct.PostopCt;
import org.sonodrill.study.grading.Grade;
import org.sonodrill.study.run.GeneratedCases;

/**
 * Compares the grade from a simulated CT with the truth: {@code GradeSurvey FIRST_SEED HOLES CASE...}, where a number
 * for a case picks a generated one. Holes lie up to 4.5 mm beside the plan, and every other has a fellow on the other side.
 */
final class GradeSurvey {
    private static final List<String> COLUMNS = List.of("breach", "by labels", "tip aside", "tip depth", "angle");
    private static final List<PostopCt.Filling> FILLINGS = List.of(PostopCt.Filling.values());

    private GradeSurvey() {}

    public static void main(String[] args) {
        long seed = Long.parseLong(args[0]);
        Map<PostopCt.Filling, List<double[]>> errors = new EnumMap<>(PostopCt.Filling.class);
        for (String name : List.of(args).subList(2, args.length)) {
            Case plan = name.matches("\\d+") ? GeneratedCases.any(Long.parseLong(name)) : CaseFiles.read(Path.of(name));
            for (int n = 0; n < Integer.parseInt(args[1]); n++, seed++) {
                PostopCt.Filling filling = FILLINGS.get((int) (seed % FILLINGS.size()));
                System.out.printf(Locale.ROOT, "%s %s, seed %d, %s: ", plan.level(), plan.side(), seed, filling);
                try {
                    errors.computeIfAbsent(filling, unseen -> new ArrayList<>()).add(errors(plan, seed, filling));
                } catch (NotGradedException refusal) {
                    System.out.println("REFUSED, as " + refusal.getMessage());
                }
            }
        }
        errors.forEach(GradeSurvey::summarise);
    }

    private static double[] errors(Case plan, long seed, PostopCt.Filling filling) throws NotGradedException {
        var random = new SplittableRandom(seed).split().split();
        Vec3 along = plan.screw().direction();
        Supplier<Vec3> sideways =
                () -> Rotation.exp(along.times(random.nextDouble(2 * Math.PI))).apply(along.perpendicular());
        Vec3 shift = sideways.get().times(random.nextDouble(0.0045));
        Vec3 tilt = sideways.get().times(random.nextDouble(0.0015));
        var hole = new ScrewAxis(
                plan.screw().entry().plus(shift).minus(tilt),
                plan.screw().tip().plus(shift).plus(tilt).minus(along.times(random.nextDouble(0.004))));
        var patient = new LaidHoles(plan, seed);
        double breachMm = 1000 * patient.lay(hole, filling);
        if (seed % 2 == 0) {
            patient.layOpposite(FILLINGS.get(random.nextInt(FILLINGS.size())));
        }
        JsonNode found = HoleGrade.ofScan(plan, patient.scan(), null).json();
        Vec3 tip = LaidHoles.point(found.path("drilled_tip_ras_mm"));
        Vec3 miss = tip.minus(hole.tip()).times(1000);
        double[] errors = {
            found.path("breach_mm").asDouble() - breachMm,
            found.path("label_breach_mm").asDouble() - breachMm,
            miss.across(hole.direction()).norm(),
            miss.dot(hole.direction()),
            Math.toDegrees(tip.minus(LaidHoles.point(found.path("drilled_entry_ras_mm")))
                    .angleTo(hole.direction()))
        };
        System.out.printf(
                Locale.ROOT,
                "true breach %.2f, grade %s for %s; errors",
                breachMm,
                found.path("grade").asText(),
                Grade.ofBreach(breachMm / 1000));
        Arrays.stream(errors).forEach(error -> System.out.printf(Locale.ROOT, " %.2f", error));
        System.out.println("; " + ((ObjectNode) found.path("scan")).remove(List.of("plan_from_scan_mm")));
        return errors;
    }

    private static void summarise(PostopCt.Filling filling, List<double[]> rows) {
        System.out.println(filling + ", " + rows.size() + " graded (mm and degrees):");
        for (String name : COLUMNS) {
            double[] errors =
                    rows.stream().mapToDouble(row -> row[COLUMNS.indexOf(name)]).toArray();
            var sizes = Arrays.stream(errors).map(Math::abs).summaryStatistics();
            System.out.printf(
                    Locale.ROOT,
                    "  %-10s bias %5.2f, mean %.2f, worst %.2f, %d within 0.3%n",
                    name,
                    Arrays.stream(errors).average().orElse(0),
                    sizes.getAverage(),
                    sizes.getMax(),
                    Arrays.stream(errors)
                            .filter(error -> Math.abs(error) <= 0.3)
                            .count());
        }
    }
}
