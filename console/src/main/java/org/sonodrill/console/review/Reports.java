package org.sonodrill.console.review;

import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.sonodrill.planning.construct.ScrewResult;

/** What came of a save, in the same words on the page and in the terminal. */
public final class Reports {
    private Reports() {}

    public static String of(PlanReview.Outcome outcome) {
        if (outcome instanceof PlanReview.Outcome.Saved saved) {
            return saved.changed().stream().map(Reports::of).collect(Collectors.joining("\n"))
                    + "\nThe previous plan is in " + saved.earlier() + "."
                    + saved.changed().stream()
                            .flatMap(screw ->
                                    screw.notes().stream().map(note -> "\nNote: " + screw.pedicle() + ": " + note))
                            .collect(Collectors.joining());
        }
        if (outcome instanceof PlanReview.Outcome.Refused refused) {
            return "Nothing was saved: "
                    + refused.reasons().stream()
                            .map(reason -> reason.endsWith(".") ? reason : reason + ".")
                            .collect(Collectors.joining("\n"));
        }
        return "No screw differs from the saved plan.";
    }

    private static String of(ScrewResult.Planned screw) {
        return "Saved " + screw.pedicle() + ", " + screw.screw().implant().size() + ": "
                + grade(screw.certificate().drillGrade()) + " for the drill, "
                + grade(screw.certificate().screwGrade()) + " for the screw.";
    }

    private static String grade(@Nullable String grade) {
        return grade == null ? "no certificate" : "grade " + grade;
    }
}
