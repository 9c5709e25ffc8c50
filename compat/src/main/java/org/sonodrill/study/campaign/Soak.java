package org.sonodrill.study.campaign;

import java.nio.file.Path;
import org.sonodrill.study.run.Site;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.evaluation.campaign.Soak}
 */
@Deprecated
public final class Soak {
    private Soak() {}

    public static Verdict run(Design design, int operations, Path out, boolean force, Site site, Progress progress)
            throws InterruptedException {
        return Verdict.of(org.sonodrill.evaluation.campaign.Soak.run(
                design.current(), operations, out, force, site.current(), progress::show));
    }
}
