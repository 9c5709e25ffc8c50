package org.sonodrill.simulator.bench;

import java.util.List;
import org.sonodrill.imaging.Grid;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.openigtlink.Index;
import org.sonodrill.simulator.ultrasound.Scanner;
import org.sonodrill.simulator.ultrasound.View;

/** A volume that has been acquired but not yet rendered, so that the bench need not wait for it. */
public final class Exposure {
    private final Scanner scanner;
    private final View view;
    private final long acquiredNanos;
    private final long lateNanos;
    private final long seed;
    private final boolean moving;

    Exposure(Scanner scanner, View view, long acquiredNanos, long lateNanos, long seed, boolean moving) {
        this.moving = moving;
        this.scanner = scanner;
        this.view = view;
        this.lateNanos = lateNanos;
        this.acquiredNanos = acquiredNanos;
        this.seed = seed;
    }

    public long acquiredNanos() {
        return acquiredNanos;
    }

    /** Returns how long after the time of its stamp it has left the bench. This is for pacing the bench only. */
    public long lateNanos() {
        return lateNanos;
    }

    /**
     * Returns a key that is equal only for equal images, given that their benches were made from one scene and seed. It
     * holds all that the drill can change in one.
     */
    public Object view() {
        return List.of(seed, view);
    }

    /** Returns the same image with a later timestamp. */
    Exposure repeatedAt(long otherNanos) {
        return new Exposure(scanner, view, otherNanos, lateNanos, seed, moving);
    }

    /** Says whether the probe was clearly on its way, so that an image that nobody would use need not be rendered. */
    public boolean isFromMovingProbe() {
        return moving;
    }

    public int voxelCount() {
        Grid grid = scanner.grid();
        return grid.ni() * grid.nj() * grid.nk();
    }

    public int sliceCount() {
        return scanner.grid().nj();
    }

    public IgtlMessage.Image render() {
        return image(scanner.render(view, seed));
    }

    /** Returns a volume in which the given elevation slices are those of the whole one, and the rest are zero. */
    public IgtlMessage.Image render(int[] slices) {
        return image(voxels(slices));
    }

    /** Returns the voxels of {@link #render(int[])}. */
    public byte[] voxels(int[] slices) {
        return scanner.render(view, seed, slices);
    }

    /** Returns a volume with this one's geometry and timestamp, and other voxels. */
    public IgtlMessage.Image image(byte[] voxels) {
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
