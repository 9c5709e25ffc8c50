package org.sonodrill.formats;

import static org.sonodrill.formats.Samples.join;
import static org.sonodrill.formats.Samples.spelt;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.sonodrill.geometry.Vec3;

/** Loose triangles, and the files that hold them. */
record MeshSample(List<List<Vec3>> triangles) {
    /** A box whose faces are each cut into cuts x cuts x 2 triangles, wound outwards. */
    static MeshSample box(Vec3 low, Vec3 size, int cuts) {
        List<Vec3> edges = List.of(Vec3.X.times(size.x()), Vec3.Y.times(size.y()), Vec3.Z.times(size.z()));
        List<List<Vec3>> triangles = new ArrayList<>();
        for (int face = 0; face < 6; face++) {
            int far = face / 3;
            Vec3 u = edges.get((face + 2 - far) % 3).times(1.0 / cuts);
            Vec3 v = edges.get((face + 1 + far) % 3).times(1.0 / cuts);
            for (int i = 0; i < cuts; i++) {
                for (int j = 0; j < cuts; j++) {
                    Vec3 a = low.plus(edges.get(face % 3).times(far))
                            .plus(u.times(i))
                            .plus(v.times(j));
                    triangles.add(List.of(a, a.plus(u), a.plus(u).plus(v)));
                    triangles.add(List.of(a, a.plus(u).plus(v), a.plus(v)));
                }
            }
        }
        return new MeshSample(triangles);
    }

    MeshSample moved(UnaryOperator<Vec3> motion) {
        return new MeshSample(triangles.stream()
                .map(corners -> corners.stream().map(motion).toList())
                .toList());
    }

    byte[] binaryStl(String remark) {
        ByteBuffer out = ByteBuffer.allocate(84 + 50 * triangles.size()).order(ByteOrder.LITTLE_ENDIAN);
        out.put(Arrays.copyOf(join("solid " + remark), 80)).putInt(triangles.size());
        for (List<Vec3> corners : triangles) {
            out.put(new byte[12]);
            corners.forEach(
                    p -> out.putFloat((float) p.x()).putFloat((float) p.y()).putFloat((float) p.z()));
            out.putShort((short) 0);
        }
        return out.array();
    }

    byte[] textStl(String remark) {
        StringBuilder out = new StringBuilder("solid " + remark + "\r\n");
        for (List<Vec3> corners : triangles) {
            out.append(" facet normal 0 0 0\r\n  outer loop\r\n");
            corners.forEach(p -> out.append("\tvertex ").append(spelt(" ", p)).append("\r\n"));
            out.append("  endloop\r\n endfacet\r\n");
        }
        return join(out, "endsolid\r\n");
    }

    byte[] obj(String remark) {
        StringBuilder out = new StringBuilder("# " + remark + "\no bone\nvn 0 0 1\nvt 0 0\n");
        for (List<Vec3> corners : triangles) {
            corners.forEach(p -> out.append("v ").append(spelt(" ", p)).append(" 1 1 1\n"));
            out.append("f -3/1/1 \\\n -2//1 -1\n");
        }
        return join(out);
    }

    /** Text if the order is null. The coordinates are out of order, among other properties. */
    byte[] ply(String remark, ByteOrder order) {
        String format = order == null
                ? "ascii"
                : order.equals(ByteOrder.BIG_ENDIAN) ? "binary_big_endian" : "binary_little_endian";
        String header = """
                ply
                format %s 1.0
                comment %s
                element vertex %s
                property double z
                property uchar red
                property float32 x
                property float y
                element face %s
                property list uchar uint vertex_index
                property short part
                end_header
                """.formatted(format, remark, 3 * triangles.size(), triangles.size());
        StringBuilder text = new StringBuilder();
        ByteBuffer out = ByteBuffer.allocate(66 * triangles.size()).order(order == null ? ByteOrder.BIG_ENDIAN : order);
        for (Vec3 p : triangles.stream().flatMap(List::stream).toList()) {
            out.putDouble(p.z()).put((byte) 9).putFloat((float) p.x()).putFloat((float) p.y());
            text.append(p.z() + " 9 " + p.x() + " " + p.y() + "\n");
        }
        for (int n = 0; n < 3 * triangles.size(); n += 3) {
            out.put((byte) 3).putInt(n).putInt(n + 1).putInt(n + 2).putShort((short) 1);
            text.append("3 " + n + " " + (n + 1) + " " + (n + 2) + " 1\n");
        }
        return join(header, order == null ? text : out.array());
    }
}
