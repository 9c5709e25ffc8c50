package org.sonodrill.study.report;

import org.sonodrill.operation.html.Html;
import org.sonodrill.study.grading.Grade;
import org.sonodrill.study.grading.Grades;

/** The top of the page: what happened, in a line, and the figures behind it. */
final class Verdict {
    private final Operation operation;
    private final Grades grades;

    Verdict(Operation operation, Grades grades) {
        this.operation = operation;
        this.grades = grades;
    }

    /** Returns a few plain words, for the window's title. */
    String brief() {
        return switch (operation.outcome()) {
            case COMPLETED -> grades.grade() == null ? "not graded" : "grade " + grades.grade();
            case REFUSED -> "refused";
            case ABORTED -> "aborted";
        };
    }

    String html() {
        boolean graded = operation.outcome() == Outcome.COMPLETED && grades.grade() != null;
        String badge = graded ? "<small>Grade</small>" + grades.grade() : "!";
        String reason = operation.reason().isBlank()
                ? ""
                : "<p class=\"reason\"><strong>Reason:</strong> " + Html.escape(operation.reason()) + "</p>";
        return "<section class=\"verdict " + tone() + "\"><div class=\"badge\">" + badge + "</div><div><h1>"
                + headline() + "</h1><p>" + account() + "</p>" + promise() + reason + "</div></section>\n"
                + (grades.drilled() == null ? "" : tiles());
    }

    private String promise() {
        return operation
                .certificate()
                .map(certificate -> "<p><strong>Before the first cut:</strong> "
                        + Html.escape(Certificates.inWords(certificate)) + "</p>")
                .orElse("");
    }

    private String tone() {
        Grade grade = grades.grade();
        if (grades.breakthrough() || (grade != null && grade.compareTo(Grade.B) > 0)) {
            return "bad";
        }
        return operation.outcome() == Outcome.COMPLETED && grade == Grade.A ? "good" : "wary";
    }

    private String headline() {
        return switch (operation.outcome()) {
            case REFUSED -> "Refused: the drill did not start";
            case ABORTED -> "Aborted: the drill was stopped";
            case COMPLETED -> {
                if (grades.grade() == null) {
                    yield "Completed, but too shallow to grade";
                }
                String wall = grades.grade() == Grade.A ? "stayed inside the bone" : "breached the bone";
                String joint = grades.grade() == Grade.A ? ", but" : ", and";
                yield "The drill " + wall + (grades.breakthrough() ? joint + " went too deep" : "");
            }
        };
    }

    private String account() {
        String pedicle = "the " + operation.plan().side() + " pedicle of "
                + operation.plan().level();
        if (grades.drilled() == null) {
            return "The drill never reached the entry into " + pedicle + ", so there is nothing to grade.";
        }
        double length = operation.plan().screw().lengthMetres();
        String depth = "It went " + Html.number(1000 * (length + grades.depthErrorMetres()), 1) + "&nbsp;mm into "
                + pedicle + ", of " + Html.number(1000 * length, 1) + "&nbsp;mm planned";
        Double breach = grades.breachMetres();
        if (breach == null) {
            return depth + ". Grading starts 8&nbsp;mm in, so there is no grade.";
        }
        String wall = breach <= 0
                ? ", and the thinnest wall it left is " + Html.millimetres(-breach)
                : ", and stood out of the bone by up to " + Html.millimetres(breach);
        return depth + wall + "."
                + (operation.outcome() == Outcome.COMPLETED
                        ? ""
                        : " The unfinished hole is grade " + grades.grade() + ".");
    }

    private String tiles() {
        Double breach = grades.breachMetres();
        Double tight = grades.tightBreachMetres();
        String planned = "the plan leaves " + Html.millimetres(operation.plan().clearanceMetres());
        String depth =
                grades.breakthrough() ? "breakthrough: it passed the goal" : "short of the goal; no breakthrough";
        return "<dl class=\"tiles\">"
                + (breach == null
                        ? tile("Breach", "none", "too shallow to grade")
                        : tile(breach <= 0 ? "Thinnest wall" : "Breach", millimetres(Math.abs(breach)), planned))
                + tile("Lateral error", millimetres(grades.lateralErrorMetres()), "of the tip from the planned axis")
                + tile("Depth error", millimetres(grades.depthErrorMetres()), depth)
                + tile(
                        "Angle error",
                        Html.number(Math.toDegrees(grades.angleErrorRadians()), 2) + "°",
                        "from the planned axis")
                + (tight == null
                        ? tile("Tight breach", "none", "stopped before the pedicle")
                        : tile("Tight breach", millimetres(tight), "if the plan had only 0.5&nbsp;mm to spare"))
                + tile(
                        "Overlap",
                        Html.number(100 * grades.iou(), 0) + "<small> %</small>",
                        "of planned and drilled holes (IoU)")
                + "</dl>\n";
    }

    private static String millimetres(double metres) {
        return Html.number(1000 * metres, 2) + "<small> mm</small>";
    }

    private static String tile(String name, String value, String note) {
        return "<div><dt>" + name + "</dt><dd class=\"value\">" + value + "</dd><dd>" + note + "</dd></div>";
    }
}
