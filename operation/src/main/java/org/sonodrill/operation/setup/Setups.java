package org.sonodrill.operation.setup;

import static org.sonodrill.messages.Messages.message;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.FrameTiming;
import org.sonodrill.hardware.ToolMounting;
import org.sonodrill.messages.Fans;
import org.sonodrill.planning.Case;
import org.sonodrill.registration.RegistrationMethods;
import org.sonodrill.registration.RegistrationSetups;
import org.sonodrill.registration.SpeedMaps;
import org.sonodrill.v1.ArmCalibration;
import org.sonodrill.v1.OperationName;
import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.RegistrationSetup;
import org.sonodrill.v1.RobotSetup;
import org.sonodrill.v1.TrackingSetup;

/** All that the services are told before an operation: the case and the calibrations, and never the seed. */
@API(status = API.Status.INTERNAL)
public record Setups(
        TrackingSetup tracking, RegistrationSetup registration, ProcedureSetup procedure, RobotSetup robot) {
    private static final DateTimeFormatter ID_TIME =
            DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);
    private static final PerCase<RegistrationSetup> REGISTRATIONS = new PerCase<>(Setups::makeRegistration);

    public static Setups of(
            Case plan,
            Steering steering,
            FrameTiming timing,
            TrackingSetup tracking,
            ToolMounting<?> drill,
            ToolMounting<?> probe) {
        boolean passive = plan.probe().holder().isPassive();
        return new Setups(
                Fans.withFanOf(plan.probe().kind(), tracking),
                RegistrationMethods.select(registrationOf(plan, steering), steering.registration()).toBuilder()
                        .setSweeps(!steering.sweepOf(plan).isEmpty())
                        .setPassiveProbe(passive)
                        .build(),
                steering.setup(plan, timing).toBuilder()
                        .setName(OperationName.newBuilder().setScrew(plan.level() + "-" + plan.side()))
                        .build(),
                RobotSetup.newBuilder()
                        .setDrillArm(calibration(drill).toBuilder()
                                .addAllFrictionNm(frictionOf(plan.assumptions().budget())))
                        .setProbeArm(calibration(probe))
                        .setPassiveProbe(passive)
                        .build());
    }

    /** Returns registration's set-up, with the default method. */
    public static RegistrationSetup registrationOf(Case plan) {
        return REGISTRATIONS.of(plan);
    }

    private static RegistrationSetup registrationOf(Case plan, Steering steering) {
        OptionalDouble speed = steering.phantomMetresPerSecond();
        return speed.isEmpty()
                ? registrationOf(plan)
                : SpeedMaps.withOneSpeed(registrationOf(plan), speed.orElseThrow());
    }

    public Setups with(String controller) {
        return new Setups(
                tracking,
                registration,
                procedure.toBuilder().setController(controller).build(),
                robot);
    }

    /** Gives the operation an id that sorts by its time, and is unlike any other's. */
    public Setups named(Instant now) {
        ProcedureSetup.Builder named = procedure.toBuilder();
        named.getNameBuilder()
                .setId(ID_TIME.format(now)
                        + String.format("-%06x", ThreadLocalRandom.current().nextInt(1 << 24)));
        return new Setups(tracking, registration, named.build(), robot);
    }

    /** Says whether a person attends, and whether an earlier operation is to be given up. */
    public Setups under(boolean attended, boolean abandons) {
        return new Setups(
                tracking,
                registration,
                procedure.toBuilder().setAttended(attended).build(),
                robot.toBuilder().setAbandonOperation(abandons).build());
    }

    private static RegistrationSetup makeRegistration(Case plan) {
        RegistrationSetup usual = RegistrationSetups.of(
                plan.ct(),
                plan.labels(),
                plan.level().verseLabel(),
                plan.screw(),
                plan.probe().patientFromProbe(),
                !CaseSweep.of(plan).isEmpty());
        RegistrationSetup setup = RegistrationSetups.withProbe(
                usual,
                plan.probe().kind(),
                plan.probe()
                        .patientFromProbe()
                        .inverse()
                        .apply(plan.screw().entry())
                        .z());
        ErrorBudget budget = plan.assumptions().budget();
        return budget.steady().isIdeal()
                ? setup
                : setup.toBuilder().putAllErrorBudget(budget.byPath()).build();
    }

    private static List<Double> frictionOf(ErrorBudget budget) {
        return IntStream.range(0, budget.has(ErrorBudget.Source.ARM) ? ArmSpec.JOINTS : 0)
                .mapToObj(joint -> budget.get(
                        joint < ArmSpec.FIRST_WRIST_JOINT
                                ? ErrorBudget.Size.ARM_FRICTION
                                : ErrorBudget.Size.WRIST_FRICTION))
                .toList();
    }

    private static ArmCalibration calibration(ToolMounting<?> mounting) {
        return ArmCalibration.newBuilder()
                .setTrackerFromBase(message(mounting.trackerFromBase()))
                .setFlangeFromTool(message(mounting.flangeFromTool()))
                .build();
    }
}
