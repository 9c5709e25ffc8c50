package org.sonodrill.study.rig;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import org.sonodrill.fri.Dialect;
import org.sonodrill.geometry.Frame;
import org.sonodrill.simulator.bench.Timing;
import org.sonodrill.v1.RegistrationSetup;
import org.sonodrill.v1.TrackingSetup;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.rig.Rig}
 */
@Deprecated
public final class Rig {
    private final org.sonodrill.operation.rig.Rig current;

    private Rig(org.sonodrill.operation.rig.Rig current) {
        this.current = current;
    }

    public static Rig read(Path file) {
        return new Rig(org.sonodrill.operation.rig.Rig.read(file));
    }

    public org.sonodrill.operation.rig.Rig current() {
        return current;
    }

    public RigArm<Frame.Drill> drill() {
        return RigArm.of(current.drill());
    }

    public RigArm<Frame.Probe> probe() {
        return RigArm.of(current.probe());
    }

    public Timing timing() {
        return new Timing(current.timing().period(), current.timing().latency());
    }

    public Dialect dialect() {
        return current.dialect();
    }

    public InetSocketAddress scanner() {
        return current.scanner();
    }

    public InetSocketAddress tracker() {
        return current.tracker();
    }

    public TrackingSetup trackingSetup() {
        return current.trackingSetup();
    }

    public RegistrationSetup withBeam(RegistrationSetup setup) {
        return current.withBeam(setup);
    }
}
