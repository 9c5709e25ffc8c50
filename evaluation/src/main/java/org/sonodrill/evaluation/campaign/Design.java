package org.sonodrill.evaluation.campaign;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apiguardian.api.API;
import org.sonodrill.evaluation.run.Trial;
import org.sonodrill.operation.setup.Steering;
import org.sonodrill.planning.Case;
import org.sonodrill.plugins.Plugins;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.simulator.fault.FaultKind;
import org.sonodrill.study.report.Setting;

/**
 * All that a campaign's operations have in common.
 *
 * @param seed draws the first patient; the next have the next seeds
 * @param kinds the faults to inject, of those that the campaign has
 * @param description the other choices, in words; a campaign is resumed only with the same
 */
@API(status = API.Status.INTERNAL)
public record Design(
        Steering steering, BenchSettings bench, long seed, List<FaultKind> kinds, List<Setting> description) {
    public Design {
        kinds = List.copyOf(kinds);
        description = List.copyOf(description);
    }

    Trial trial(Case plan, long trialSeed) {
        return new Trial(plan, steering, trialSeed, bench, description);
    }

    Map<String, String> settings(String campaign) {
        Map<String, String> settings = new TreeMap<>();
        description.forEach(setting -> settings.put(setting.name(), setting.value()));
        settings.put("campaign", campaign);
        settings.put("controller", steering.controller());
        settings.put("seed", Long.toString(seed));
        settings.put("faults", kinds.toString());
        settings.put(
                "noise model's hash",
                Integer.toHexString(steering.noise().toJson().hashCode()));
        if (!Plugins.digests().isEmpty()) {
            settings.put("plug-ins", String.join(", ", Plugins.digests()));
        }
        return settings;
    }
}
