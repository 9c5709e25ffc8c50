package org.sonodrill.formats;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/**
 * A block of 4 x 5 x 6 voxels with a different value in each, so that no flip or swap can hide. It stays where it is in
 * the patient, and only the order in which it is stored changes. Lengths are RAS millimetres.
 *
 * @param axes for each stored axis, the patient's axis that it runs along, from 1 to 3, negative if backwards
 */
record Phantom(List<Integer> axes, Rotation tilt) {
    static final Phantom PLAIN = new Phantom(List.of(1, 2, 3), Rotation.IDENTITY);
    static final int COUNT = 120;

    private static final int[] SIZES = {4, 5, 6};
    private static final Vec3 CORNER = new Vec3(31, -12.5, 240);
    private static final List<Vec3> STEPS = List.of(Vec3.X.times(0.75), Vec3.Y.times(1.25), Vec3.Z.times(2));

    static List<Phantom> inAll48Orientations(Rotation tilt) {
        List<Phantom> all = new ArrayList<>();
        for (int[] order : new int[][] {{1, 2, 3}, {1, 3, 2}, {2, 1, 3}, {2, 3, 1}, {3, 1, 2}, {3, 2, 1}}) {
            for (int flips = 0; flips < 8; flips++) {
                List<Integer> axes = new ArrayList<>();
                for (int n = 0; n < 3; n++) {
                    axes.add((flips >> n & 1) == 0 ? order[n] : -order[n]);
                }
                all.add(new Phantom(axes, tilt));
            }
        }
        return all;
    }

    int size(int axis) {
        return SIZES[Math.abs(axes.get(axis)) - 1];
    }

    Vec3 step(int axis) {
        return tilt.apply(STEPS.get(Math.abs(axes.get(axis)) - 1)).times(Integer.signum(axes.get(axis)));
    }

    Vec3 origin() {
        return position(place(0));
    }

    /** Returns the values in stored order, from 1 to 120. */
    int[] values() {
        int[] values = new int[COUNT];
        Arrays.setAll(values, offset -> value(place(offset)));
        return values;
    }

    byte[] bytes(ScalarType type, ByteOrder order) {
        ByteBuffer bytes = ByteBuffer.allocate(COUNT * type.bytes).order(order);
        for (int value : values()) {
            switch (type) {
                case INT8, UINT8 -> bytes.put((byte) value);
                case INT16, UINT16 -> bytes.putShort((short) value);
                case INT32, UINT32 -> bytes.putInt(value);
                case INT64, UINT64 -> bytes.putLong(value);
                case FLOAT32 -> bytes.putFloat(value);
                case FLOAT64 -> bytes.putDouble(value);
            }
        }
        return bytes.array();
    }

    byte[] shorts() {
        return bytes(ScalarType.INT16, ByteOrder.LITTLE_ENDIAN);
    }

    Volume volume() {
        int[] values = values();
        var grid = new Grid(
                size(0),
                size(1),
                size(2),
                origin().times(1e-3),
                step(0).times(1e-3),
                step(1).times(1e-3),
                step(2).times(1e-3));
        return new Volume(grid, n -> values[n]);
    }

    /** Asserts that each value lies, to a thousandth of a voxel, where it does in the patient. */
    void assertIs(Volume read) {
        assertEquals(COUNT, read.grid().voxelCount());
        for (int offset = 0; offset < COUNT; offset++) {
            int[] place = {offset % 4, offset / 4 % 5, offset / 20};
            Vec3 point = position(place).times(1e-3);
            assertEquals(value(place), read.nearest(point, -1), 1e-9, this::toString);
            Vec3 index = read.grid().indexOf(point);
            Vec3 centre = new Vec3(Math.rint(index.x()), Math.rint(index.y()), Math.rint(index.z()));
            assertEquals(0, index.distanceTo(centre), 1e-3, this::toString);
        }
    }

    private int[] place(int offset) {
        int[] place = new int[3];
        int rest = offset;
        for (int axis = 0; axis < 3; axis++) {
            int index = rest % size(axis);
            place[Math.abs(axes.get(axis)) - 1] = axes.get(axis) > 0 ? index : size(axis) - 1 - index;
            rest /= size(axis);
        }
        return place;
    }

    private Vec3 position(int[] place) {
        Vec3 position = CORNER;
        for (int axis = 0; axis < 3; axis++) {
            position = position.plus(tilt.apply(STEPS.get(axis)).times(place[axis]));
        }
        return position;
    }

    private static int value(int[] place) {
        return 1 + place[0] + 4 * place[1] + 20 * place[2];
    }
}
