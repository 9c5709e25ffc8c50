package org.sonodrill.study.campaign;

import java.nio.file.Path;
import java.util.List;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.simulator.fault.FaultKind;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.evaluation.campaign.KillCampaign}
 */
@Deprecated
public final class KillCampaign {
    public static final List<FaultKind> KINDS = org.sonodrill.evaluation.campaign.KillCampaign.KINDS;

    private KillCampaign() {}

    public static Verdict run(
            Design design, int rounds, Path out, boolean force, List<String> serve, LiveClock clock, Progress progress)
            throws InterruptedException {
        return Verdict.of(org.sonodrill.evaluation.campaign.KillCampaign.run(
                design.current(), rounds, out, force, serve, clock, progress::show));
    }
}
