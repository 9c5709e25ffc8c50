package org.sonodrill.evaluation.run;

import java.time.Duration;
import org.sonodrill.geometry.Frame;
import org.sonodrill.hardware.ToolMounting;
import org.sonodrill.operation.rig.RigArm;
import org.sonodrill.simulator.bench.OpticalTracker;
import org.sonodrill.simulator.live.PlusHabits;

/** What a laboratory would write into the rig file of a simulator that has PlusServer's habits. */
final class PlusRig {
    private PlusRig() {}

    static String scannerKeys(PlusHabits plus) {
        return "  stamp_lag_ms: " + plus.stampLag().toMillis() + "\n  orientation: MFA\n  clock: tracker\n";
    }

    static String trackerKeys() {
        return "  reference: " + PlusHabits.REFERENCE_NAME + "\n  truth_marker: " + OpticalTracker.TRUTH_MARKER
                + "\n  clock: free\n  least_latency_ms: "
                + Duration.ofNanos(OpticalTracker.LATENCY_NANOS).toMillis() + "\n";
    }

    /** Returns the arm with its base in the reference marker's frame. */
    static <T extends Frame> RigArm<T> against(PlusHabits plus, RigArm<T> arm) {
        ToolMounting<T> given = arm.mounting();
        return new RigArm<>(
                arm.marker(),
                arm.listen(),
                arm.peer(),
                new ToolMounting<>(
                        plus.referenceFromScene().times(given.trackerFromBase()),
                        given.flangeFromTool(),
                        given.markerFromTool()),
                arm.options());
    }
}
