package org.sonodrill.tracking;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.sonodrill.openigtlink.IgtlMessage.Image;
import org.sonodrill.openigtlink.Index;

class VolumePartsTest {
    private static final Index SIZE = new Index(5, 4, 6);
    private static final Index HALF = new Index(5, 4, 3);

    private final List<DropReason> drops = new ArrayList<>();
    private final VolumeParts parts = new VolumeParts(drops::add);

    @Test
    void blocksInAnyOrderMakeTheVolume() {
        var random = new Random(1);
        for (int trial = 1; trial <= 50; trial++) {
            int i = 1 + random.nextInt(4);
            int j = 1 + random.nextInt(3);
            List<Image> blocks = new ArrayList<>(List.of(
                    part(trial, new Index(0, 0, 0), new Index(i, 4, 6)),
                    part(trial, new Index(i, 0, 0), new Index(5 - i, j, 6)),
                    part(trial, new Index(i, j, 0), new Index(5 - i, 4 - j, 2)),
                    part(trial, new Index(i, j, 2), new Index(5 - i, 4 - j, 4))));
            Collections.shuffle(blocks, random);

            blocks.subList(0, 3).forEach(block -> assertEquals(Optional.empty(), parts.add(block)));

            assertEquals(
                    part(trial, new Index(0, 0, 0), SIZE).voxels(),
                    parts.add(blocks.get(3)).orElseThrow().voxels());
        }
        assertEquals(List.of(), drops);
    }

    @Test
    void noVolumeIsMadeOfTwoInstantsOrWithAHole() {
        assertTrue(parts.add(part(1, new Index(0, 0, 0), HALF)).isEmpty());
        assertTrue(parts.add(part(2, new Index(0, 0, 3), HALF)).isEmpty());
        assertTrue(parts.add(part(2, new Index(0, 0, 2), HALF)).isEmpty());

        assertEquals(List.of(DropReason.PARTIAL, DropReason.PARTIAL), drops);
    }

    /** Each voxel holds its index in the whole volume. */
    private static Image part(long nanos, Index start, Index count) {
        ByteBuffer voxels = ByteBuffer.allocate(count.i() * count.j() * count.k());
        for (int k = start.k(); k < start.k() + count.k(); k++) {
            for (int j = start.j(); j < start.j() + count.j(); j++) {
                for (int i = start.i(); i < start.i() + count.i(); i++) {
                    voxels.put((byte) (i + 5 * (j + 4 * k)));
                }
            }
        }
        Image whole = Bench.image(nanos, SIZE, new byte[120]);
        return new Image(
                whole.envelope(), whole.geometry(), whole.scalar(), 1, whole.byteOrder(), start, count, voxels.flip());
    }
}
