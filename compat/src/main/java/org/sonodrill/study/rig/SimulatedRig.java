package org.sonodrill.study.rig;

import java.net.InetSocketAddress;
import org.sonodrill.simulator.bench.BenchSettings;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.evaluation.run.SimulatedRig}
 */
@Deprecated
public final class SimulatedRig {
    private SimulatedRig() {}

    public static String text(
            BenchSettings settings,
            InetSocketAddress scanner,
            InetSocketAddress tracker,
            RigArm<?> drill,
            RigArm<?> probe) {
        return org.sonodrill.evaluation.run.SimulatedRig.text(
                settings, scanner, tracker, drill.current(), probe.current());
    }
}
