package org.sonodrill.simulator.bench;

import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.sonodrill.anatomy.Skin;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.Frame.Drill;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.DrillSpec;
import org.sonodrill.hardware.ProbeSpec;

/** Where a person has put the tools before the operation: near the plan, and never touching each other. */
record Placing(Pose<Patient, Probe> patientFromProbe, Pose<Patient, Drill> patientFromDrill) {
    private static final double PROBE_OFF_METRES = 0.003;
    private static final double PROBE_OFF_RADIANS = Math.toRadians(3);
    private static final double DRILL_ABOVE_SKIN_METRES = 0.010;
    private static final double DRILL_OFF_METRES = 0.005;
    private static final double DRILL_OFF_RADIANS = Math.toRadians(5);
    private static final double MIN_GAP_METRES = 0.002;
    private static final double INDENTATION_STEP_METRES = 0.00025;
    private static final int TRIES = 1000;

    static Placing draw(Scene scene, SplittableRandom random) {
        ScrewAxis screw = scene.screw();
        Rotation along = screw.patientFromScrew().rotation();
        Vec3 start = drillStart(scene);

        Pose<Patient, Probe> probe = first(
                () -> scene.plannedPatientFromProbe()
                        .times(new Pose<Probe, Probe>(
                                Rotation.exp(Draws.inBall(random, PROBE_OFF_RADIANS)),
                                Draws.inDisc(random, Vec3.Z, PROBE_OFF_METRES))),
                pose -> areApart(pose, new Pose<>(along, start)) && areApart(pose, new Pose<>(along, screw.tip())));
        Pose<Patient, Drill> drill = first(
                () -> new Pose<>(
                        along.times(Rotation.exp(Draws.inDisc(random, Vec3.X, DRILL_OFF_RADIANS))),
                        start.plus(Draws.inBall(random, DRILL_OFF_METRES))),
                pose -> areApart(probe, pose));
        return new Placing(probe, drill);
    }

    /** Returns how deep the probe is pressed in: as deep as is wanted, unless it would get in the drill's way. */
    static double indentationMetres(Scene scene, double wantedMetres) {
        var atGoal = new Pose<Patient, Drill>(
                scene.screw().patientFromScrew().rotation(), scene.screw().tip());
        double metres = wantedMetres;
        while (metres > 0 && !areApart(scene.pressedIn(metres).plannedPatientFromProbe(), atGoal)) {
            metres = Math.max(0, metres - INDENTATION_STEP_METRES);
        }
        return metres;
    }

    static Vec3 drillStart(Scene scene) {
        return skinOnAxis(scene).minus(scene.screw().direction().times(DRILL_ABOVE_SKIN_METRES));
    }

    private static Vec3 skinOnAxis(Scene scene) {
        return Skin.of(scene.ct())
                .crossing(scene.screw().entry(), scene.screw().direction().times(-1))
                .orElseThrow(
                        () -> new BadInputException(
                                "the screw's axis never reaches the skin in this CT; plan again with a CT that shows the back"));
    }

    private static boolean areApart(Pose<Patient, Probe> probe, Pose<Patient, Drill> drill) {
        return ProbeSpec.DEFAULT.gapMetres(DrillSpec.DEFAULT, probe.inverse().times(drill)) >= MIN_GAP_METRES;
    }

    private static <T> T first(Supplier<T> draw, Predicate<T> fits) {
        for (int n = 0; n < TRIES; n++) {
            T drawn = draw.get();
            if (fits.test(drawn)) {
                return drawn;
            }
        }
        throw new BadInputException("the case puts the probe in the drill's way; make it again with 'sonodrill plan'");
    }
}
