package org.sonodrill.study.experiment;

import java.util.List;

/**
 * What a study runs. Its work comes in numbered parts: every controller, on one case under one condition, for a few
 * seeds.
 *
 * @param fast whether errors are drawn from recorded runs instead of coming from imaging
 * @param perception names the detector
 * @param fingerprint of the cases, traces and noise model, which this record only names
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
        String fingerprint) {
    public record Pedicle(String name, double screwLengthMm, double clearanceMm) {}

    public record Condition(String name, String description) {}

    /** The first two are places in the design's lists. */
    record Part(int pedicle, int condition, long firstSeed, int seedCount) {}

    public Design {
        cases = List.copyOf(cases);
        conditions = List.copyOf(conditions);
        controllers = List.copyOf(controllers);
        if (cases.isEmpty() || conditions.isEmpty() || controllers.isEmpty() || seedCount < 1 || seedsPerPart < 1) {
            throw new IllegalArgumentException("a study needs cases, conditions, controllers and seeds");
        }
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
                firstSeed + skipped,
                Math.min(seedsPerPart, seedCount - skipped));
    }

    private int blocks() {
        return (seedCount - 1) / seedsPerPart + 1;
    }
}
