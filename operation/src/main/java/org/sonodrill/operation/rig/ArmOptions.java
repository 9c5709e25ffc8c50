package org.sonodrill.operation.rig;

import java.util.List;
import java.util.Objects;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.fri.BooleanOutput;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.hardware.ArmType;
import org.sonodrill.hardware.LbrModel;
import org.sonodrill.v1.ArmCalibration;

/**
 * What robot-gateway must know of an arm beside its calibrations, since FRI does not say it.
 *
 * @param stiffness the measured springs of A1 to A7, in N·m/rad, or none
 * @param friction of A1 to A7, in N·m, in place of what the case's budget states; or none
 * @param motorOutput the output that runs the drill's motor, or empty
 */
@API(status = API.Status.INTERNAL)
public record ArmOptions(
        ArmType type, List<Double> stiffness, List<Double> friction, double ditherNewtonMetres, String motorOutput) {
    public static final ArmOptions DEFAULT = new ArmOptions(ArmType.DEFAULT, List.of(), List.of(), 0, "");

    public ArmOptions {
        stiffness = List.copyOf(stiffness);
        friction = List.copyOf(friction);
    }

    /** Adds these to a calibration. The defaults add nothing. */
    public ArmCalibration.Builder addTo(ArmCalibration calibration) {
        ArmCalibration.Builder builder = calibration.toBuilder()
                .addAllStiffnessNmPerRad(stiffness)
                .setDitherNm(ditherNewtonMetres)
                .setMotorOutput(motorOutput);
        if (!friction.isEmpty()) {
            builder.clearFrictionNm().addAllFrictionNm(friction);
        }
        return type.equals(ArmType.DEFAULT)
                ? builder
                : builder.setModel(type.model().toString()).setFlangeOffsetM(type.wristToFlangeMetres());
    }

    /** Reads the keys under "drill" or "probe". */
    static ArmOptions of(
            String key,
            @Nullable String model,
            @Nullable Double flangeOffsetMm,
            @Nullable List<Double> stiffness,
            @Nullable List<Double> friction,
            @Nullable Double ditherNm,
            @Nullable String motorOutput,
            Entries entries) {
        double flangeMillimetres = entries.number(
                key + ".flange_offset_mm",
                flangeOffsetMm,
                1000 * ArmType.BASIC_FLANGE_METRES,
                1000 * ArmType.MIN_FLANGE_METRES,
                1000 * ArmType.MAX_FLANGE_METRES);
        return new ArmOptions(
                new ArmType(model(key + ".model", model, entries), flangeMillimetres / 1000),
                ofJoints(key + ".stiffness_nm_per_rad", stiffness, 1, ArmSpec.MAX_STIFFNESS, entries),
                ofJoints(key + ".friction_nm", friction, 0, ArmSpec.MAX_FRICTION, entries),
                entries.number(key + ".dither_nm", ditherNm, 0, 0, ArmSpec.MAX_DITHER),
                output(key, motorOutput, entries));
    }

    private static LbrModel model(String key, @Nullable String name, Entries entries) {
        LbrModel usual = ArmType.DEFAULT.model();
        if (name != null && LbrModel.named(name).isEmpty()) {
            entries.fault(key, "must be one of " + LbrModel.choices() + ", but is '" + name + "'.");
        }
        return name == null ? usual : LbrModel.named(name).orElse(usual);
    }

    private static List<Double> ofJoints(
            String key, @Nullable List<Double> given, double min, double max, Entries entries) {
        if (given != null
                && (given.size() != ArmSpec.JOINTS
                        || !given.stream().allMatch(value -> value != null && value >= min && value <= max))) {
            entries.fault(
                    key,
                    "must be seven numbers, for A1 to A7, from " + Math.round(min) + " to " + Math.round(max)
                            + ", but is " + given + ".");
            return List.of();
        }
        return Objects.requireNonNullElse(given, List.of());
    }

    private static String output(String arm, @Nullable String name, Entries entries) {
        if (name != null && !arm.equals("drill")) {
            entries.fault(arm + ".motor_output", "belongs under 'drill'.");
        } else if (name != null && !BooleanOutput.isName(name)) {
            entries.fault(
                    arm + ".motor_output",
                    "must be GROUP.SIGNAL as on the controller, in at most 63 characters, but is '" + name + "'.");
        }
        return Objects.requireNonNullElse(name, "");
    }

    /** Returns the lines of a rig file for all that is not the default. */
    String text() {
        return (type.equals(ArmType.DEFAULT)
                        ? ""
                        : "  model: " + type.model() + "\n  flange_offset_mm: "
                                + (double) Math.round(1e6 * type.wristToFlangeMetres()) / 1000 + "\n")
                + (stiffness.isEmpty() ? "" : "  stiffness_nm_per_rad: " + stiffness + "\n")
                + (friction.isEmpty() ? "" : "  friction_nm: " + friction + "\n")
                + (ditherNewtonMetres == 0 ? "" : "  dither_nm: " + ditherNewtonMetres + "\n")
                + (motorOutput.isEmpty() ? "" : "  motor_output: " + motorOutput + "\n");
    }
}
