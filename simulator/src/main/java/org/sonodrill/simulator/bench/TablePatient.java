package org.sonodrill.simulator.bench;

import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Size;
import org.sonodrill.hardware.ErrorBudget.Source;
import org.sonodrill.simulator.patient.Anatomy;
import org.sonodrill.simulator.patient.DrawnAnatomy;
import org.sonodrill.simulator.patient.LabelledAnatomy;
import org.sonodrill.simulator.patient.ScannedSpine;
import org.sonodrill.simulator.ultrasound.Scanner;
import org.sonodrill.simulator.ultrasound.ScannerSettings;
import org.sonodrill.simulator.ultrasound.SignalChain;
import org.sonodrill.simulator.ultrasound.SoftTissue;
import org.sonodrill.simulator.world.Offset;
import org.sonodrill.simulator.world.SteadyErrors;
import org.sonodrill.simulator.world.World;

/**
 * One seed's patient, with the scanner that is prepared for them. It is costly to make and never changes, so the runs of
 * a seed share it.
 *
 * @param centroid the target's
 * @param swayPerMetre how breathing moves the patient beside lifting them, for each metre of lift
 */
record TablePatient(Anatomy anatomy, Scanner scanner, Vec3 centroid, Offset swayPerMetre) {
    static TablePatient draw(Scene scene, BenchSettings settings, SteadyErrors errors, long patientSeed) {
        Anatomy anatomy = anatomy(scene, settings.world(), errors);
        var scanner = new Scanner(
                anatomy,
                new SoftTissue(
                        errors.skinMetres(),
                        errors.fatBorderErrorHounsfield(),
                        errors.budget().get(Size.MAX_INDENTATION) > 0,
                        settings.world().phantomMetresPerSecond()),
                scene.probe(),
                scene.plannedPatientFromProbe(),
                scene.sweepViews(),
                scene.windowStartMetres(),
                trueScanner(settings, errors),
                patientSeed);
        return new TablePatient(
                anatomy,
                scanner,
                // In the ideal world nothing turns about it.
                errors.budget().isIdeal() ? Vec3.ZERO : spine(scene).targetCentroid(),
                new Offset(
                        Vec3.Z.times(errors.breathingAlongSpine()),
                        Vec3.X.times(errors.breathingPitchRadians() / BenchSettings.BREATHING_METRES)));
    }

    static Anatomy anatomy(Scene scene, World world, SteadyErrors errors) {
        ErrorBudget budget = errors.budget();
        if (budget.has(Source.LABEL_SURFACE) || budget.has(Source.LABEL_SIZE) || budget.has(Source.LYING_PRONE)) {
            return new DrawnAnatomy(scene.ct(), spine(scene), errors);
        }
        return new LabelledAnatomy(
                scene.ct(),
                scene.labels(),
                world.trueLabels() == null ? scene.labels() : world.trueLabels().labels(),
                budget.get(Size.TURN_PER_NEWTON_METRE) > 0 ? scene.targetLabel() : 0);
    }

    static ScannerSettings trueScanner(BenchSettings settings, SteadyErrors errors) {
        SignalChain chain = settings.scanner().chain();
        double beam = errors.beamFactor();
        return settings.scanner()
                .with(chain.withBeam(beam * chain.lateralSigmaMetres(), beam * chain.elevationSigmaMetres()));
    }

    private static ScannedSpine spine(Scene scene) {
        return ScannedSpine.of(
                scene.labels(), scene.targetLabel(), scene.screw().entry());
    }

    Pose<Patient, Patient> swayAt(double liftMetres) {
        return new Offset(
                        swayPerMetre.shiftMetres().times(liftMetres),
                        swayPerMetre.turnRadians().times(liftMetres))
                .about(centroid);
    }
}
