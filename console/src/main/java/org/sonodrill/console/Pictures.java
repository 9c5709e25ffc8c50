package org.sonodrill.console;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.awt.geom.Line2D;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.sonodrill.files.Json;
import org.sonodrill.geometry.Vec3;

/** The form in which the page is sent a picture: grey bytes, and what lies over them in millimetres. */
final class Pictures {
    private static final Map<String, Vec3> DIRECTIONS = Map.of(
            "R", Vec3.X, "L", Vec3.X.times(-1), "A", Vec3.Y, "P", Vec3.Y.times(-1), "S", Vec3.Z, "I", Vec3.Z.times(-1));

    private Pictures() {}

    /** The box is left, top, width and height in millimetres, with y downwards. */
    static ObjectNode of(int columns, int rows, byte[] grey, double... box) {
        ObjectNode picture = Json.object().put("columns", columns).put("rows", rows);
        picture.put("grey", Base64.getEncoder().encodeToString(grey));
        ArrayNode edges = picture.putArray("box");
        for (double edge : box) {
            edges.add(rounded(edge));
        }
        return picture;
    }

    /** Adds segments as x1, y1, x2, y2 in turn, from pixels of the given size that start at the picture's corner. */
    static void outline(ObjectNode picture, String name, List<Line2D> segments, double pixelMetres) {
        double left = picture.get("box").get(0).asDouble();
        double top = picture.get("box").get(1).asDouble();
        double scale = 1000 * pixelMetres;
        ArrayNode ends = picture.putArray(name);
        for (Line2D segment : segments) {
            ends.add(rounded(left + scale * segment.getX1())).add(rounded(top + scale * segment.getY1()));
            ends.add(rounded(left + scale * segment.getX2())).add(rounded(top + scale * segment.getY2()));
        }
    }

    /** Names the top, right, bottom and left edges by the patient's nearest direction. */
    static void compass(ObjectNode picture, Vec3 rightRas, Vec3 upRas) {
        ArrayNode letters = picture.putArray("compass");
        for (Vec3 edge : List.of(upRas, rightRas, upRas.times(-1), rightRas.times(-1))) {
            letters.add(DIRECTIONS.entrySet().stream()
                    .max(Comparator.comparingDouble(entry -> entry.getValue().dot(edge)))
                    .orElseThrow()
                    .getKey());
        }
    }

    static double millimetres(double metres) {
        return rounded(1000 * metres);
    }

    private static double rounded(double millimetres) {
        return Math.rint(100 * millimetres) / 100;
    }
}
