package org.sonodrill.simulator.bench;

import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.imaging.Grid;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.openigtlink.Index;
import org.sonodrill.simulator.ultrasound.Scanner;

/** A volume that has been acquired but not yet rendered, so that the bench need not wait for it. */
public final class Exposure {
    private final Scanner scanner;
    private final Pose<Frame.Patient, Frame.Probe> patientFromProbe;
    private final long acquiredNanos;
    private final long seed;

    Exposure(Scanner scanner, Pose<Frame.Patient, Frame.Probe> patientFromProbe, long acquiredNanos, long seed) {
        this.scanner = scanner;
        this.patientFromProbe = patientFromProbe;
        this.acquiredNanos = acquiredNanos;
        this.seed = seed;
    }

    public long acquiredNanos() {
        return acquiredNanos;
    }

    /** Says whether the two images would be equal, given that both benches were made from one scene and seed. */
    public boolean isSameViewAs(Exposure other) {
        return seed == other.seed && patientFromProbe.equals(other.patientFromProbe);
    }

    public int sliceCount() {
        return scanner.grid().nj();
    }

    public IgtlMessage.Image render() {
        return image(scanner.render(patientFromProbe, seed));
    }

    /** Returns a volume in which the given elevation slices are those of the whole one, and the rest are zero. */
    public IgtlMessage.Image render(int[] slices) {
        return image(scanner.render(patientFromProbe, seed, slices));
    }

    private IgtlMessage.Image image(byte[] voxels) {
        Grid grid = scanner.grid();
        return IgtlMessage.Image.ofUnsignedBytes(
                Bench.IMAGE_NAME,
                acquiredNanos,
                grid.origin(),
                grid.stepI(),
                grid.stepJ(),
                grid.stepK(),
                new Index(grid.ni(), grid.nj(), grid.nk()),
                voxels);
    }
}
