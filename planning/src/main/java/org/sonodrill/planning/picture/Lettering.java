package org.sonodrill.planning.picture;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.Path2D;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import org.apiguardian.api.API;

/** Draws capitals, digits and "mm" as strokes, because a server's JDK often has no fonts and throws without them. */
@API(status = INTERNAL)
public final class Lettering {
    private static final int ADVANCE = 6;

    /** Each glyph is its character and its strokes. A stroke is a run of xy pairs, x from 0 to 4 and y up from 0 to 6. */
    private static final Map<Character, String> GLYPHS = Arrays.stream("""
            A002640 1232|B00063645443303 3342413000|C4536160501103041|D00062644422000|E46060040 0333|F460600 0333
            G45361605011030414323|H0006 4046 0343|I1030 2026 1636|J3631201001|K0006 4602 2440|L060040|M0006234640
            N00064046|O100105163645413010|P00063645443303|Q100105163645413010 2240|R00063645443303 2340
            S453616050413334241301001|T0646 2620|U060110304146|V062046|W0610243046|X0046 0640|Y062346 2320|Z06460040
            0100105163645413010|1152620 1030|205163645440040|3051636454433 13334241301001|430360242
            54606043443413000|636160501103041423303|7064610|813040516364544331302011030414233|910304145361605041343
            m0004 03142320 23344340|.2020|,2110|:2121 2424|-1333
            """.split("[|\n]"))
            .collect(Collectors.toMap(glyph -> glyph.charAt(0), glyph -> glyph.substring(1)));

    private Lettering() {}

    public static double width(String text, double height) {
        return (ADVANCE * text.length() - 2) * height / 6;
    }

    /** Draws from a point on the baseline, with a dark edge that keeps the text legible over bone. */
    public static void draw(Graphics2D pen, String text, double x, double y, double height, Color colour) {
        double unit = height / 6;
        var path = new Path2D.Double();
        for (int n = 0; n < text.length(); n++) {
            for (String stroke : GLYPHS.getOrDefault(text.charAt(n), "").split(" ", -1)) {
                for (int at = 0; at < stroke.length(); at += 2) {
                    double px = x + unit * (ADVANCE * n + stroke.charAt(at) - '0');
                    double py = y - unit * (stroke.charAt(at + 1) - '0');
                    if (at == 0) {
                        path.moveTo(px, py);
                    }
                    path.lineTo(px, py);
                }
            }
        }
        pen.setColor(Color.BLACK);
        pen.setStroke(new BasicStroke((float) (height / 8 + 3), BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND));
        pen.draw(path);
        pen.setColor(colour);
        pen.setStroke(new BasicStroke((float) (height / 8), BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND));
        pen.draw(path);
    }
}
