package org.sonodrill.operation.html;

import java.util.Locale;
import org.apiguardian.api.API;

/** Text and numbers for the page. Every argument is markup already, except that of {@link #escape}. */
@API(status = API.Status.INTERNAL)
public final class Html {
    private Html() {}

    public static String escape(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replace("'", "&#39;");
    }

    /** Returns a number for reading: with a true minus sign, and no sign on a zero. */
    public static String number(double value, int decimals) {
        String digits = String.format(Locale.ROOT, "%." + decimals + "f", Math.abs(value));
        return value < 0 && Double.parseDouble(digits) > 0 ? "−" + digits : digits;
    }

    public static String millimetres(double metres) {
        return number(metres * 1000, 2) + "&nbsp;mm";
    }

    /** Rounds down, so that nothing short of all reads as 100 %. */
    public static String percent(long part, long whole) {
        return number(Math.floorDiv(1000 * part, whole) / 10.0, part == whole ? 0 : 1) + "&nbsp;%";
    }

    public static String section(String title, String lead, String body) {
        return "<section><h2>" + title + "</h2><p>" + lead + "</p>\n" + body + "</section>\n";
    }

    public static String figure(String title, String content) {
        return "<figure><figcaption>" + title + "</figcaption>" + content + "</figure>\n";
    }

    public static String row(String style, String... cells) {
        return "<div class=\"" + style + "\">" + String.join("", cells) + "</div>\n";
    }

    /** Returns an entry of a legend, in the colour of the style sheet's class. */
    public static String key(String style, String meaning) {
        return "<span><i class=\"" + style + "\"></i>" + meaning + "</span>";
    }

    /** Returns an entry of a list of facts. */
    public static String fact(String name, String value) {
        return "<div><dt>" + name + "</dt><dd>" + value + "</dd></div>";
    }

    public static String facts(String... facts) {
        return "<dl class=\"facts\">" + String.join("", facts) + "</dl>";
    }
}
