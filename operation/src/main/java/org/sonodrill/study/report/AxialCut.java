package org.sonodrill.study.report;

import java.util.List;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.planning.Case;

/** One hole on the axial cut of its own report, for a page about several. */
@API(status = API.Status.INTERNAL)
public final class AxialCut {
    private AxialCut() {}

    /** Only a complete hole is shown with its screw. */
    public static String html(Case plan, @Nullable ScrewAxis drilled, boolean complete) {
        return new CtSection(plan, plan.labels(), drilled, complete, List.of()).axial();
    }
}
