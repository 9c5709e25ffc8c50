package org.sonodrill.simulator.bench;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import org.sonodrill.anatomy.Level;
import org.sonodrill.files.Json;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.simulator.patient.Anatomy;
import org.sonodrill.simulator.patient.DrawnAnatomy;
import org.sonodrill.simulator.world.Offset;
import org.sonodrill.simulator.world.SteadyErrors;
import org.sonodrill.simulator.world.World;

/**
 * What one operation has drawn from its world. This is ground truth.
 *
 * @param indentationMetres less than was drawn if the probe would have got in the drill's way
 * @param drillBiasMetres the tracker's, where the drill's marker starts
 */
public record Drawn(
        World world,
        SteadyErrors errors,
        Anatomy anatomy,
        double indentationMetres,
        Vec3 drillBiasMetres,
        Vec3 probeBiasMetres) {
    private static final double DEGREES = 180 / Math.PI;

    /** Returns the patient whom a bench with that seed has, without the cost of a bench. */
    public static Anatomy anatomyOf(Scene scene, World world, long seed) {
        return TablePatient.anatomy(scene, world, new SteadyErrors(world.budget(), seed));
    }

    /** Returns the draws as docs/world.md describes them. The labels' smooth error is left to the seed. */
    public ObjectNode json() {
        ObjectNode json = Json.object().put("swelling_mm", rounded(1000 * errors.swellingMetres()));
        ArrayNode joints = json.putArray("joints");
        for (int label : anatomy instanceof DrawnAnatomy drawn ? drawn.joints() : List.<Integer>of()) {
            String upper = Level.ofVerseLabel(label).map(Level::name).orElse("label " + label);
            put(joints.addObject().put("below", upper), errors.jointBelow(label));
        }
        put(json.putObject("drill"), errors.drill(), drillBiasMetres);
        put(json.putObject("probe"), errors.probe(), probeBiasMetres);
        return json.put("scanner_late_ms", errors.scannerLateMillis())
                .put("indentation_mm", rounded(1000 * indentationMetres))
                .put("breathing_along_spine", rounded(errors.breathingAlongSpine()))
                .put("breathing_pitch_deg", rounded(DEGREES * errors.breathingPitchRadians()))
                .put("beam_factor", rounded(errors.beamFactor()))
                .put("skin_mm", rounded(1000 * errors.skinMetres()))
                .put("fat_border_error_hu", rounded(errors.fatBorderErrorHounsfield()));
    }

    private static void put(ObjectNode json, SteadyErrors.OfTool tool, Vec3 biasMetres) {
        put(json.putObject("calibration"), tool.tool());
        put(json.putObject("base"), tool.base());
        put(json.putArray("tracker_bias_mm"), biasMetres.times(1000));
        put(json.putArray("mass_factors"), tool.arm().massFactors());
        put(json.putArray("torque_bias_nm"), tool.arm().torqueBiasNewtonMetres());
    }

    private static void put(ObjectNode json, Offset offset) {
        put(json.putArray("shift_mm"), offset.shiftMetres().times(1000));
        put(json.putArray("turn_deg"), offset.turnRadians().times(DEGREES));
    }

    private static void put(ArrayNode json, Vec3 vector) {
        put(json, List.of(vector.x(), vector.y(), vector.z()));
    }

    private static void put(ArrayNode json, List<Double> values) {
        values.forEach(value -> json.add(rounded(value)));
    }

    private static double rounded(double value) {
        return (double) Math.round(value * 1e4) / 1e4;
    }
}
