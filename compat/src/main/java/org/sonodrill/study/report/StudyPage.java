package org.sonodrill.study.report;

import java.util.List;
import org.sonodrill.study.experiment.RunResult;
import org.sonodrill.study.experiment.Summary;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.study.experiment.StudyPage}
 */
@Deprecated
public final class StudyPage {
    private StudyPage() {}

    public static String html(Summary summary, List<RunResult> traced) {
        return org.sonodrill.study.experiment.StudyPage.html(summary, traced);
    }
}
