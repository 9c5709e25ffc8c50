package org.sonodrill.evaluation.run;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.shape.Vertebra;
import org.sonodrill.simulator.ct.PostopCt;
import org.sonodrill.simulator.patient.Anatomy;
import org.sonodrill.simulator.patient.DrawnAnatomy;
import org.sonodrill.simulator.patient.ScannedSpine;
import org.sonodrill.simulator.world.SteadyErrors;
import org.sonodrill.study.grading.Grader;
import org.sonodrill.study.grading.Grades;
import org.sonodrill.study.grading.TruePose;

/** One patient of the realistic world, into whom straight holes are laid without an operation. */
final class LaidHoles {
    private final Case plan;
    private final long seed;
    private final Anatomy anatomy;
    private final PostopCt ct;

    LaidHoles(Case plan, long seed) {
        this.plan = plan;
        this.seed = seed;
        ScannedSpine spine = ScannedSpine.of(
                plan.labels(), plan.level().verseLabel(), plan.screw().entry());
        anatomy = new DrawnAnatomy(plan.ct(), spine, new SteadyErrors(ErrorBudget.REALISTIC, seed));
        ct = new PostopCt(anatomy, spine.targetCentroid().towards(plan.screw().entry(), 0.3));
    }

    /** Returns the true breach in metres. */
    double lay(ScrewAxis hole, PostopCt.Filling filling) {
        boolean screw = filling == PostopCt.Filling.SCREW;
        TruePose pose = TruePose.along(hole);
        ct.cut(
                List.of(pose.patientFromDrill()),
                hole,
                screw ? plan.screwDiameterMetres() : plan.drillDiameterMetres(),
                filling);
        Grades grades = Grader.grade(plan, anatomy.gradedLabels(), List.of(pose));
        return Objects.requireNonNull(screw ? grades.screwBreachMetres(plan) : grades.breachMetres());
    }

    /** Returns the plan's mirror image, in the other pedicle. */
    static ScrewAxis opposite(Case plan) {
        Vertebra bone = Vertebra.of(plan.labels(), plan.level());
        UnaryOperator<Vec3> mirror =
                p -> p.minus(bone.right().times(2 * bone.local(p).x()));
        return new ScrewAxis(
                mirror.apply(plan.screw().entry()), mirror.apply(plan.screw().tip()));
    }

    /** Lays something as wide as the screw in the other pedicle. */
    void layOpposite(PostopCt.Filling filling) {
        ScrewAxis hole = opposite(plan);
        ct.cut(List.of(TruePose.along(hole).patientFromDrill()), hole, plan.screwDiameterMetres(), filling);
    }

    Volume scan() {
        return ct.scan(seed);
    }

    static Vec3 point(JsonNode millimetres) {
        return Vec3.ofMillimetres(
                millimetres.get(0).asDouble(),
                millimetres.get(1).asDouble(),
                millimetres.get(2).asDouble());
    }
}
