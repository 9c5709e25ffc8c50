package org.sonodrill.tracking;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.sonodrill.openigtlink.IgtlMessage.Image;
import org.sonodrill.openigtlink.Index;

/**
 * Joins sub-volumes of one instant. The protocol does not mark the last, so a volume is whole when each voxel has come
 * once. Nothing is kept from an earlier volume, and room is taken only for voxels that have arrived.
 */
final class VolumeParts {
    private static final int MAX_PARTS = 4096;

    private final Consumer<DropReason> drops;
    private final List<Image> parts = new ArrayList<>();
    private long voxels;

    VolumeParts(Consumer<DropReason> drops) {
        this.drops = drops;
    }

    /** Takes an image in which {@link ProbeVolumes} finds no fault, and returns the volume that it completes. */
    Optional<Image> add(Image part) {
        if (!parts.isEmpty() && (part.isWhole() || parts.size() == MAX_PARTS || !belongs(part))) {
            forget();
            drops.accept(DropReason.PARTIAL);
        }
        if (part.isWhole()) {
            return Optional.of(part);
        }
        parts.add(part);
        voxels += part.voxels().remaining();
        if (voxels < ProbeVolumes.voxelCount(part)) {
            return Optional.empty();
        }
        Optional<Image> whole = join(part);
        forget();
        if (whole.isEmpty()) {
            drops.accept(DropReason.PARTIAL);
        }
        return whole;
    }

    private boolean belongs(Image part) {
        Image first = parts.get(0);
        return part.timestampNanos() == first.timestampNanos()
                && part.geometry().equals(first.geometry());
    }

    private Optional<Image> join(Image last) {
        Index size = last.geometry().size();
        byte[] whole = new byte[(int) ProbeVolumes.voxelCount(last)];
        var filled = new BitSet(whole.length);
        for (Image part : parts) {
            ByteBuffer rows = part.voxels();
            Index start = part.partStart();
            Index count = part.partSize();
            for (int k = start.k(); k < start.k() + count.k(); k++) {
                for (int j = start.j(); j < start.j() + count.j(); j++) {
                    int row = (k * size.j() + j) * size.i() + start.i();
                    rows.get(whole, row, count.i());
                    filled.set(row, row + count.i());
                }
            }
        }
        if (voxels != whole.length || filled.cardinality() != whole.length) {
            return Optional.empty();
        }
        return Optional.of(new Image(
                last.envelope(),
                last.geometry(),
                last.scalar(),
                1,
                last.byteOrder(),
                new Index(0, 0, 0),
                size,
                ByteBuffer.wrap(whole)));
    }

    private void forget() {
        parts.clear();
        voxels = 0;
    }
}
