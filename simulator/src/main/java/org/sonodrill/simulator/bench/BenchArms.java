package org.sonodrill.simulator.bench;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.List;
import java.util.Set;
import org.apiguardian.api.API;
import org.sonodrill.hardware.ArmType;
import org.sonodrill.simulator.arm.ArmErrors;
import org.sonodrill.simulator.arm.ArmHabit;
import org.sonodrill.simulator.arm.ArmSettings;

/**
 * The bench's two arms.
 *
 * @param habits of both
 * @param drillStiffness the true springs of the drill arm's A1 to A7, in N·m/rad; or none for the usual ones
 * @param motorOutput the output of the drill arm's controller that runs the drill; if empty, the drill always runs
 */
@API(status = INTERNAL)
public record BenchArms(
        ArmType drill, ArmType probe, Set<ArmHabit> habits, List<Double> drillStiffness, String motorOutput) {
    public static final BenchArms DEFAULT = new BenchArms(ArmType.DEFAULT, ArmType.DEFAULT, Set.of(), List.of(), "");

    public BenchArms {
        habits = Set.copyOf(habits);
        drillStiffness = List.copyOf(drillStiffness);
    }

    ArmType typeOf(Tool tool) {
        return tool == Tool.DRILL ? drill : probe;
    }

    ArmSettings settingsOf(Tool tool, ArmErrors errors, long seed) {
        ArmSettings settings = ArmSettings.DEFAULT.with(errors).withHabits(habits, seed);
        return tool == Tool.DRILL ? settings.withStiffness(drillStiffness).withMotorOutput(motorOutput) : settings;
    }
}
