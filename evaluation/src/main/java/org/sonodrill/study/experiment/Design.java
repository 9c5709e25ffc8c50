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

    /**
     * A condition.
     *
     * @param world each size of the error budget; null in the ideal world
     * @param base the file's condition that it was made from; null, like the parameters, if nothing is varied
     * @param parameters the value of each varied parameter
     * @param ownModels true if it has a noise model and recorded errors of its own, or else null
     */
    public record Condition(
            String name,
            String description,
            @Nullable Map<String, Double> world,
            @Nullable String base,
            @Nullable Map<String, String> parameters,
            @Nullable Boolean ownModels) {
        public Condition(String name, String description, @Nullable Map<String, Double> world) {
            this(name, description, world, null, null, null);
        }

        Map<String, String> values() {
            return parameters == null ? Map.of() : parameters;
        }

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

    /** Returns the names of the varied parameters. */
    List<String> varied() {
        return conditions.stream()
                .flatMap(condition -> condition.values().keySet().stream())
                .distinct()
                .toList();
    }

    boolean hasModelsPerCondition() {
        return conditions.get(0).ownModels != null;
    }

    /** Runs are numbered from 0 by case, condition, seed and controller, as runs.csv lists them. */
    long runNumber(Part part, long seed, String controller) {
        long cell = (long) part.pedicle * conditions.size() + part.condition;
        return (cell * seedCount + seed - firstSeedOf(part.pedicle)) * controllers.size()
                + controllers.indexOf(controller);
    }

    long runCount() {
        return (long) cases.size() * conditions.size() * seedCount * controllers.size();
    }

    int partOfRun(long run) {
        long seeds = run / controllers.size();
        return (int) (seeds / seedCount * blocks() + seeds % seedCount / seedsPerPart);
    }

    int partNumber(int pedicle, int condition, int block) {
        return (pedicle * conditions.size() + condition) * blocks() + block;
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

    /** Returns how many parts a case has under one condition. */
    int blocks() {
        return (seedCount - 1) / seedsPerPart + 1;
    }
}
