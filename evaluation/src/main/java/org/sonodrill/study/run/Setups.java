package org.sonodrill.study.run;

import static org.sonodrill.messages.Messages.message;

import java.time.Duration;
import org.sonodrill.planning.Case;
import org.sonodrill.registration.RegistrationSetups;
import org.sonodrill.simulator.bench.Bench;
import org.sonodrill.simulator.bench.Mounting;
import org.sonodrill.simulator.bench.Tool;
import org.sonodrill.v1.ArmCalibration;
import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.RegistrationSetup;
import org.sonodrill.v1.RobotSetup;
import org.sonodrill.v1.TrackingSetup;

/** All that the services are told before an operation: the case and the calibrations, and never the seed. */
public record Setups(
        TrackingSetup tracking, RegistrationSetup registration, ProcedureSetup procedure, RobotSetup robot) {
    /** What a frame may take beyond the usual latency: with the default one, its budget is 200 ms. */
    private static final Duration SPARE = Duration.ofMillis(115);

    static Setups of(Trial trial, Mounting<?> drill, Mounting<?> probe) {
        Case plan = trial.plan();
        return new Setups(
                TrackingSetup.newBuilder()
                        .setImageName(Bench.IMAGE_NAME)
                        .setProbeMarkerName(Tool.PROBE.markerName())
                        .setDrillMarkerName(Tool.DRILL.markerName())
                        .setForceName(Bench.FORCE_NAME)
                        .setTorqueName(Bench.TORQUE_NAME)
                        .setMarkerFromProbe(message(probe.markerFromTool()))
                        .setMarkerFromDrill(message(drill.markerFromTool()))
                        .setFrameBudgetNs(
                                trial.settings().timing().latency().plus(SPARE).toNanos())
                        .build(),
                RegistrationSetups.of(
                        plan.ct(),
                        plan.labels(),
                        plan.level().verseLabel(),
                        plan.screw(),
                        plan.probe().patientFromProbe()),
                trial.steering().setup(plan, trial.settings().timing()),
                RobotSetup.newBuilder()
                        .setDrillArm(calibration(drill))
                        .setProbeArm(calibration(probe))
                        .build());
    }

    Setups with(String controller) {
        return new Setups(
                tracking,
                registration,
                procedure.toBuilder().setController(controller).build(),
                robot);
    }

    Setups under(Supervision supervision) {
        return new Setups(
                tracking,
                registration,
                procedure.toBuilder().setAttended(supervision.isAttended()).build(),
                robot.toBuilder().setAbandonOperation(supervision.abandons()).build());
    }

    private static ArmCalibration calibration(Mounting<?> mounting) {
        return ArmCalibration.newBuilder()
                .setTrackerFromBase(message(mounting.trackerFromBase()))
                .setFlangeFromTool(message(mounting.flangeFromTool()))
                .build();
    }
}
