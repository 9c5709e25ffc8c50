package org.sonodrill.study.campaign;

import java.nio.file.Path;
import org.sonodrill.study.run.Crew;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.evaluation.campaign.FaultCampaign}
 */
@Deprecated
public final class FaultCampaign {
    private FaultCampaign() {}

    public static Verdict run(Design design, int patients, Path out, boolean force, Crew crew, Progress progress)
            throws InterruptedException {
        return Verdict.of(org.sonodrill.evaluation.campaign.FaultCampaign.run(
                design.current(), patients, out, force, crew, progress::show));
    }
}
