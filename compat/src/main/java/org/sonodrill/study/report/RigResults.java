package org.sonodrill.study.report;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import org.sonodrill.study.rig.Finding;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.study.report.RigReport}
 */
@Deprecated
public final class RigResults {
    private final RigReport current;

    public RigResults(Operation operation, List<Finding> findings, ObjectNode more) {
        current =
                new RigReport(operation, findings.stream().map(Finding::current).toList(), more);
    }

    public void write(Path folder) {
        current.write(folder);
    }

    public String summary() {
        return current.summary();
    }

    public String json() {
        return current.json();
    }
}
