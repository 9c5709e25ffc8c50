package org.sonodrill.evaluation.gym;

import static org.sonodrill.evaluation.gym.Task.within;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sonodrill.evaluation.gym.Episode.Transition;
import org.sonodrill.files.Json;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.study.grading.Grade;
import org.sonodrill.study.grading.Grades;
import org.sonodrill.study.report.Operation;
import org.sonodrill.study.report.Outcome;
import org.sonodrill.study.report.Results;
import org.sonodrill.v1.Certificate;
import org.sonodrill.v1.Column;
import org.sonodrill.v1.EpisodeResult;

/** Turns one operation's ground truth into rewards and a result. Nothing of it reaches the {@link Agent}. */
final class Judge {
    static final List<Column> TRUTH = List.of(
            within("x_mm", 1000),
            within("y_mm", 1000),
            within("z_mm", 1000),
            within("theta_deg", 180),
            within("phi_deg", 180));

    private static final double PER_METRE = 100;
    private static final double PER_STEP = -0.01;

    /** A hole in bone earns nothing so far from the planned axis. */
    private static final double WORTHLESS_METRES = 0.003;

    private static final double FOR_GRADE_A = 5;
    private static final double FOR_GRADE_B = 2;
    private static final double FOR_HARM = -10;

    private final DrillCase drillCase;
    private final boolean shielded;
    private double deepestMetres = Double.NaN;

    Judge(DrillCase drillCase, boolean shielded) {
        this.drillCase = drillCase;
        this.shielded = shielded;
    }

    /** @param truth null if the operation was refused before the agent saw anything */
    Transition step(double[] state, byte[] image, @Nullable DrillState truth, int interventions) {
        if (truth == null) {
            return new Transition(state, image, new double[TRUTH.size()], 0, interventions, null);
        }
        double x = Math.min(0, truth.tip().x());
        double worth = x < -drillCase.lengthMetres() ? 1 : 1 - truth.lateralMetres() / WORTHLESS_METRES;
        boolean first = Double.isNaN(deepestMetres);
        double reward = first ? 0 : PER_STEP + PER_METRE * worth * Math.max(0, x - deepestMetres);
        deepestMetres = first ? x : Math.max(deepestMetres, x);
        double[] row = {
            1000 * truth.tip().x(),
            1000 * truth.tip().y(),
            1000 * truth.tip().z(),
            Math.toDegrees(truth.theta()),
            Math.toDegrees(truth.phi())
        };
        return new Transition(state, image, row, reward, interventions, null);
    }

    /** Returns a step as the operation's last. */
    Transition last(Transition step, Operation operation, Grades grades, ObjectNode more) {
        Grade grade = grades.grade();
        if (!shielded) {
            // With no certificate of its own, the hole is held to the one that the shield would have given.
            String reference = drillCase
                    .certified()
                    .certificate()
                    .map(Certificate::getGrade)
                    .orElse("");
            more.put("reference_grade", reference.isEmpty() ? null : reference)
                    .put("certificate_broken", !reference.isEmpty() && isWorse(grades, Grade.valueOf(reference)));
        }
        double reward = 0;
        if (isWorse(grades, Grade.B)) {
            reward = FOR_HARM;
        } else if (operation.outcome() == Outcome.COMPLETED) {
            reward = grade == Grade.A ? FOR_GRADE_A : FOR_GRADE_B;
        }
        return new Transition(
                step.state(),
                step.image(),
                step.truth(),
                step.reward() + reward,
                step.interventions(),
                resultOf(operation, grades, more.put("controller", shielded ? "shielded-agent" : "agent")));
    }

    static EpisodeResult resultOf(Operation operation, Grades grades, ObjectNode more) {
        return EpisodeResult.newBuilder()
                .setJson(Results.json(operation, grades, more))
                .build();
    }

    /** The time on the wall is mostly the agent's, and would keep a seed from repeating exactly. */
    static ObjectNode fidelity(String name) {
        return Json.object().put("fidelity", name).putNull("wall_s");
    }

    private static boolean isWorse(Grades grades, Grade than) {
        Grade grade = grades.grade();
        return grades.breakthrough() || (grade != null && grade.compareTo(than) > 0);
    }
}
