package org.sonodrill.evaluation.run;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.apiguardian.api.API;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.Json;
import org.sonodrill.formats.NiftiWriter;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.planning.Case;
import org.sonodrill.simulator.bench.Drawn;
import org.sonodrill.simulator.ct.PostopCt;
import org.sonodrill.simulator.patient.Anatomy;
import org.sonodrill.study.grading.Grade;
import org.sonodrill.study.grading.Grader;
import org.sonodrill.study.grading.Grades;
import org.sonodrill.study.grading.TruePose;

/** Scans a simulated patient after the operation, and stores beside the scan what {@code grade} should find in it. */
@API(status = API.Status.INTERNAL)
public record PostopScan(Path file, PostopCt.Filling filling) {
    private static final int FORMAT_VERSION = 1;
    private static final Pattern NIFTI = Pattern.compile("(?i)\\.nii(\\.gz)?$");

    /** The field of view lies about the point this far down the planned axis, which is near the vertebra's middle. */
    private static final double CENTRE_METRES = 0.022;

    public PostopScan {
        if (!NIFTI.matcher(file.toString()).find()) {
            throw new BadInputException(file, "will be a NIfTI file. End its name in .nii.gz or .nii.");
        }
    }

    public Path truthFile() {
        return Path.of(NIFTI.matcher(file.toString()).replaceFirst(".truth.json"));
    }

    /** Plays a trial's devices until the thread is interrupted, and then scans what they have drilled. */
    public void afterPlaying(ServedSimulator simulator, Runnable whenListening) {
        Trial trial = simulator.trial();
        TruthLog truth = TruthLog.ofHoleAlong(trial.plan().screw());
        try {
            simulator.play(truth.observe(trial), whenListening);
        } catch (InterruptedException stopped) {
            write(trial, truth.path());
        }
    }

    /** The truth is written last, so that whoever waits for it finds the scan whole. */
    public void write(Trial trial, List<TruePose> path) {
        Anatomy anatomy = Drawn.anatomyOf(trial.scene(), trial.settings().world(), trial.seed());
        Case plan = trial.plan();
        var ct = new PostopCt(anatomy, plan.screw().pointAt(CENTRE_METRES).plus(towardsMidline(plan)));
        boolean screw = filling == PostopCt.Filling.SCREW;
        double diameter = screw ? plan.screwDiameterMetres() : plan.drillDiameterMetres();
        ct.cut(path.stream().map(TruePose::patientFromDrill).toList(), plan.screw(), diameter, filling);
        NiftiWriter.write(file, ct.scan(trial.seed()));

        Grades grades = path.isEmpty() ? null : Grader.grade(plan, anatomy.gradedLabels(), path);
        if (screw && grades != null && grades.drilled() != null) {
            grades = Grader.grade(plan, anatomy.gradedLabels(), List.of(TruePose.along(grades.drilled())));
        }
        Double breach = grades == null ? null : screw ? grades.screwBreachMetres(plan) : grades.breachMetres();
        ObjectNode json = Json.object()
                .put("format_version", FORMAT_VERSION)
                .put("graded", screw ? "screw" : "hole")
                .put("diameter_mm", 1000 * diameter);
        if (grades == null || breach == null) {
            json.putNull("grade").putNull("breach_mm");
        } else {
            json.put("grade", Grade.ofBreach(breach).name())
                    .put("breach_mm", 1000 * breach)
                    .put("lateral_error_mm", 1000 * grades.lateralErrorMetres())
                    .put("depth_error_mm", 1000 * grades.depthErrorMetres())
                    .put("angle_error_deg", Math.toDegrees(grades.angleErrorRadians()));
        }
        Json.write(truthFile(), json);
    }

    private static Vec3 towardsMidline(Case plan) {
        return Vec3.X.times(-0.012 * plan.side().sign());
    }
}
