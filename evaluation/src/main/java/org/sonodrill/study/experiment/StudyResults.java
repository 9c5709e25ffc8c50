package org.sonodrill.study.experiment;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.sonodrill.files.Json;
import org.sonodrill.files.OutputFile;
import org.sonodrill.study.calibration.NoiseFile;

/** Writes a study's results from its parts, in their order, so that how the work was shared cannot show. */
final class StudyResults {
    static final int FORMAT_VERSION = 1;
    static final String RUNS = "runs.csv";
    static final String SUMMARY = "summary.json";
    static final String REPORT = "report.html";

    private static final int ALL_CASES = -1;

    private record Cell(int pedicle, int condition, String controller) {}

    private final Design design;
    private final Map<Cell, Tally> tallies = new HashMap<>();
    private final List<RunResult> traced = new ArrayList<>();
    private final NotableRuns notable;

    private StudyResults(Design design) {
        this.design = design;
        notable = new NotableRuns(design);
    }

    static Summary write(StudyFolder folder) {
        Design design = folder.design();
        var results = new StudyResults(design);
        var table = new RunTable(design);
        OutputFile.write(folder.path().resolve(RUNS), out -> {
            out.write(table.header().getBytes(StandardCharsets.UTF_8));
            for (int number = 0; number < design.partCount(); number++) {
                Design.Part part = design.part(number);
                for (RunResult run : folder.part(number)) {
                    results.add(part, run);
                    out.write(table.line(part, run).getBytes(StandardCharsets.UTF_8));
                }
            }
        });
        String noise = folder.modelledConditions()
                .mapToObj(
                        condition -> NoiseFile.read(folder.noiseFile(condition)).provenance())
                .distinct()
                .collect(Collectors.joining("; "));
        var summary = new Summary(FORMAT_VERSION, design, noise, results.rows());
        CodeHistory code = CodeHistory.in(folder.path());
        Json.write(folder.path().resolve(SUMMARY), code.addedTo(summary));
        String effects = "";
        if (!design.varied().isEmpty()) {
            var measured = Effects.of(folder);
            StudyFolder.writeText(folder.path().resolve(Effects.FILE), measured.csv());
            effects = new EffectFigures(design).write(measured, folder.path());
        }
        StudyFolder.writeText(
                folder.path().resolve(REPORT),
                StudyPage.html(summary, results.traced, effects, results.notable.html() + code.html()));
        return summary;
    }

    private void add(Design.Part part, RunResult run) {
        for (int pedicle : new int[] {ALL_CASES, part.pedicle()}) {
            tallies.computeIfAbsent(new Cell(pedicle, part.condition(), run.controller()), cell -> new Tally())
                    .add(run, design.cases().get(part.pedicle()).clearanceMm());
        }
        notable.add(part, run);
        if (run.trace() != null) {
            traced.add(run);
        }
    }

    private List<Row> rows() {
        List<Row> rows = new ArrayList<>();
        int singly = design.cases().size() > 1 ? design.cases().size() : 0;
        for (int pedicle = ALL_CASES; pedicle < singly; pedicle++) {
            for (int condition = 0; condition < design.conditions().size(); condition++) {
                for (String controller : design.controllers()) {
                    rows.add(Objects.requireNonNull(tallies.get(new Cell(pedicle, condition, controller)))
                            .row(
                                    pedicle == ALL_CASES
                                            ? null
                                            : design.cases().get(pedicle).name(),
                                    design.conditions().get(condition).name(),
                                    controller));
                }
            }
        }
        return rows;
    }
}
