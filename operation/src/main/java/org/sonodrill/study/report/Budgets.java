package org.sonodrill.study.report;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import org.sonodrill.files.Json;
import org.sonodrill.v1.BudgetedRisks;
import org.sonodrill.v1.SourceShare;

/** The part of a certificate that comes from an error budget, as people and as programs read it. */
final class Budgets {
    private static final MathContext TWO_DIGITS_UP = new MathContext(2, RoundingMode.UP);

    private Budgets() {}

    static String inWords(BudgetedRisks risks) {
        String words = String.format(
                Locale.ROOT,
                " The probability of a grade worse than A is at most %s for the drill and %s for the screw; worse than B, %s and %s.",
                probability(risks.getDrillWorseThanA()),
                probability(risks.getScrewWorseThanA()),
                probability(risks.getDrillWorseThanB()),
                probability(risks.getScrewWorseThanB()));
        if (risks.getSourcesCount() > 0) {
            SourceShare largest = risks.getSources(0);
            words += String.format(
                    Locale.ROOT,
                    " The largest steady error is from %s, with %.0f %% of the variance.",
                    name(largest),
                    100 * largest.getSigmaM() * largest.getSigmaM() / variance(risks));
        }
        return words + (risks.getExpected() ? " This is for the planned view; what the probe sees decides." : "");
    }

    static ObjectNode json(BudgetedRisks risks) {
        ObjectNode json = Json.object()
                .put("expected", risks.getExpected())
                .put("drill_worse_than_a", roundedUp(risks.getDrillWorseThanA()).doubleValue())
                .put("drill_worse_than_b", roundedUp(risks.getDrillWorseThanB()).doubleValue())
                .put("screw_worse_than_a", roundedUp(risks.getScrewWorseThanA()).doubleValue())
                .put("screw_worse_than_b", roundedUp(risks.getScrewWorseThanB()).doubleValue());
        ObjectNode sigmas = json.putObject("sigma_mm");
        risks.getSourcesList()
                .forEach(source -> sigmas.put(source.getSource(), Certificates.millimetres(source.getSigmaM())));
        return json;
    }

    static double variance(BudgetedRisks risks) {
        return risks.getSourcesList().stream()
                .mapToDouble(source -> source.getSigmaM() * source.getSigmaM())
                .sum();
    }

    static String name(SourceShare source) {
        return source.getSource().replace('_', ' ');
    }

    static String probability(double bound) {
        return roundedUp(bound).toPlainString();
    }

    private static BigDecimal roundedUp(double bound) {
        return BigDecimal.valueOf(bound).round(TWO_DIGITS_UP).stripTrailingZeros();
    }
}
