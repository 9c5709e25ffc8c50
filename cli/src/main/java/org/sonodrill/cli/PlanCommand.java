package org.sonodrill.cli;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Side;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.OutputFolder;
import org.sonodrill.formats.VolumeFiles;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.planning.CaseFiles;
import org.sonodrill.planning.PlanResult;
import org.sonodrill.planning.Planner;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "plan", description = "Plans a screw and the probe's pose, and writes them as a case.")
@SuppressWarnings("NullAway.Init")
final class PlanCommand implements Callable<Integer> {
    @Spec CommandSpec spec;
    @Option(names = "--labels", required = true) Path labels;
    @Option(names = "--ct") @Nullable Path ct;
    @Option(names = "--level", required = true) String level;
    @Option(names = "--side", required = true) String side;
    @Option(names = "--entry", split = ",") double @Nullable [] entry;
    @Option(names = "--tip", split = ",") double @Nullable [] tip;
    @Option(names = "--out", required = true) Path out;
    @Option(names = "--force") boolean force;

    @Override
    public Integer call() {
        try (var folder = OutputFolder.create(out, CaseFiles.MARKER, force, labels)) {
            var scan = ct == null ? null : VolumeFiles.read(ct);
            var map = VolumeFiles.read(labels);
            PlanResult result = entry == null && tip == null
                    ? Planner.plan(scan, map, Level.parse(level), Side.parse(side))
                    : Planner.check(scan, map, Level.parse(level), Side.parse(side), new ScrewAxis(point(entry), point(tip)));
            result.warnings().forEach(warning -> spec.commandLine().getErr().println("Warning: " + warning));
            if (result instanceof PlanResult.Planned planned) {
                CaseFiles.write(folder.path(), planned.plan());
                spec.commandLine().getOut().println("Wrote " + folder.commit());
                return Main.DONE;
            }
            spec.commandLine().getErr().println("Refused: " + ((PlanResult.Refused) result).reason());
            return Main.FAILED;
        }
    }

    private static Vec3 point(double @Nullable [] xyz) {
        if (xyz == null || xyz.length != 3) {
            throw new BadInputException("give both --entry=x,y,z and --tip=x,y,z, in RAS millimetres");
        }
        return Vec3.ofMillimetres(xyz[0], xyz[1], xyz[2]);
    }
}
