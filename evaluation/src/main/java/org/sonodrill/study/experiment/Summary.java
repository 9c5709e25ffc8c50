package org.sonodrill.study.experiment;

import java.util.List;

/**
 * A finished study, as summary.json stores it.
 *
 * @param noiseModel where the controllers' noise model comes from
 * @param rows those of all cases together, and then, if there are several, those of each
 */
public record Summary(int formatVersion, Design design, String noiseModel, List<Row> rows) {
    public Summary {
        rows = List.copyOf(rows);
    }
}
