package org.sonodrill.study.experiment;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.sonodrill.control.ControlTask;

/**
 * What a study runs. Its work comes in numbered parts: every controller, on one case under one condition, for a few
 * seeds.
 *
 * @param fast whether errors are drawn from recorded runs instead of coming from imaging
 * @param perception names the detector, and the registration method unless it is the default
 * @param fingerprint of the cases, traces and noise model, which this record only names
 * @param operationRisk null for the default
 * @param ownSeeds true if each case has its own seeds, following those of the case before
 */
public record Design(
        String title,
        List<Pedicle> cases,
        List<Condition> conditions,
        List<String> controllers,
        long firstSeed,
        int seedCount,
        int seedsPerPart,
        double risk,
        boolean fast,
        String perception,
        String fingerprint,
        @Nullable Double operationRisk,
        @Nullable Boolean ownSeeds) {
    /** A case. Its {@code trueLabels} is true if the real vertebrae are given apart from those planned on, or else null. */
    public record Pedicle(
            String name,
            double screwLengthMm,
            double clearanceMm,
            @Nullable Boolean trueLabels) {
        public Pedicle(String name, double screwLengthMm, double clearanceMm) {
            this(name, screwLengthMm, clearanceMm, null);
        }
    }

    /** A condition. Its {@code world} has each size of the error budget, and is null in the ideal world. */
    public record Condition(
            String name, String description, @Nullable Map<String, Double> world) {
        public Condition(String name, String description) {
            this(name, description, null);
        }
    }

    /** The first two are places in the design's lists. */
    record Part(int pedicle, int condition, long firstSeed, int seedCount) {}

    public Design {
        cases = List.copyOf(cases);
        conditions = List.copyOf(conditions);
        controllers = List.copyOf(controllers);
        if (cases.isEmpty() || conditions.isEmpty() || controllers.isEmpty() || seedCount < 1 || seedsPerPart < 1) {
            throw new IllegalArgumentException("a study needs cases, conditions, controllers and seeds");
        }
        if ((double) cases.size() * conditions.size() * seedCount > Integer.MAX_VALUE) {
            throw new IllegalArgumentException("a study cannot have so many runs");
        }
    }

    public double riskOfAnOperation() {
        return operationRisk == null ? ControlTask.DEFAULT_OPERATION_RISK : operationRisk;
    }

    boolean isIdeal() {
        return cases.stream().allMatch(pedicle -> pedicle.trueLabels == null)
                && conditions.stream().allMatch(condition -> condition.world == null);
    }

    public long lastSeed() {
        return firstSeedOf(cases.size() - 1) + seedCount - 1;
    }

    private long firstSeedOf(int pedicle) {
        return firstSeed + (Boolean.TRUE.equals(ownSeeds) ? (long) pedicle * seedCount : 0);
    }

    int partCount() {
        return Math.multiplyExact(blocks(), cases.size() * conditions.size());
    }

    /** Seeds run fastest, so that a shard gets its share of every case. */
    Part part(int number) {
        int skipped = number % blocks() * seedsPerPart;
        int cell = number / blocks();
        return new Part(
                cell / conditions.size(),
                cell % conditions.size(),
                firstSeedOf(cell / conditions.size()) + skipped,
                Math.min(seedsPerPart, seedCount - skipped));
    }

    private int blocks() {
        return (seedCount - 1) / seedsPerPart + 1;
    }
}
