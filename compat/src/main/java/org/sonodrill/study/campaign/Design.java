package org.sonodrill.study.campaign;

import java.util.List;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.simulator.fault.FaultKind;
import org.sonodrill.study.report.Setting;
import org.sonodrill.study.run.Steering;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.evaluation.campaign.Design}
 */
@Deprecated
public record Design(
        Steering steering, BenchSettings bench, long seed, List<FaultKind> kinds, List<Setting> description) {
    public Design {
        kinds = List.copyOf(kinds);
        description = List.copyOf(description);
    }

    org.sonodrill.evaluation.campaign.Design current() {
        return new org.sonodrill.evaluation.campaign.Design(steering.current(), bench, seed, kinds, description);
    }
}
