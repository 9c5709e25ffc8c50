package org.sonodrill.study.experiment;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.planning.Case;
import org.sonodrill.study.calibration.CalibrationRun;
import org.sonodrill.study.calibration.ErrorLog;
import org.sonodrill.study.experiment.StudyFile.Seeds;
import org.sonodrill.study.run.Crew;
import org.sonodrill.study.run.GeneratedCases;

/** Records the errors of runs, over a study's cases and a group's conditions in turn. Each is stored, and never run twice. */
record Recorder(Study study, Crew crew, StudyRunner.Listener listener) {
    private static final Pattern COURSES_NAME = Pattern.compile("(\\d+)\\.json");

    /** Returns the files that a recorder wrote, each table before its courses. A name alone could be the user's. */
    static List<Path> ownAmong(List<Path> files) {
        List<Path> own = new ArrayList<>();
        for (Path file : files) {
            Matcher name = COURSES_NAME.matcher(String.valueOf(file.getFileName()));
            if (name.matches() && StoredCourses.areIn(file)) {
                Stream.of(file.resolveSibling(name.group(1) + ".csv"), file)
                        .filter(Files::exists)
                        .forEach(own::add);
            }
        }
        return own;
    }

    /** Returns each group's errors. All have the same seeds. */
    Map<Group, ErrorLog> record(String phase, Seeds seeds, boolean generated, List<Group> groups)
            throws InterruptedException {
        int total = Math.multiplyExact(groups.size(), seeds.count());
        int[] missing = IntStream.range(0, total)
                .filter(n -> !Files.exists(groups.get(n / seeds.count()).fileOf(seeds.first() + n % seeds.count())))
                .toArray();
        var done = new AtomicInteger(total - missing.length);
        listener.progress(phase, done.get(), total);
        crew.work(missing.length, (detector, job) -> {
            Group group = groups.get(missing[job] / seeds.count());
            int n = missing[job] % seeds.count();
            long seed = seeds.first() + n;
            int cases = study.subjects.size();

            int condition = group.conditions.get(n / cases % group.conditions.size());
            var bench = generated ? study.conditions.get(condition).bench() : study.bench(n % cases, condition);
            Case plan = generated
                    ? GeneratedCases.any(seed, bench.world().budget())
                    : study.subjects.get(n % cases).plan();
            group.store(CalibrationRun.record(plan, bench, seed, detector, study.file.registrationMethod()), seed);
            listener.progress(phase, done.incrementAndGet(), total);
        });
        Map<Group, ErrorLog> logs = new LinkedHashMap<>();
        groups.forEach(group -> logs.put(group, joined(phase + group.under, seeds, group)));
        return logs;
    }

    private ErrorLog joined(String phase, Seeds seeds, Group group) {
        ErrorLog log = ErrorLog.joining(IntStream.range(0, seeds.count())
                .mapToObj(n -> group.read(seeds.first() + n))
                .toList());
        if (log.runs().isEmpty()) {
            throw new BadInputException(
                    phase + ": every run was refused before its first step. 'sonodrill drill' says why.");
        }
        if (log.runs().size() < seeds.count()) {
            listener.warn(phase + ": " + (seeds.count() - log.runs().size()) + " of " + seeds.count()
                    + " runs were refused, and add nothing.");
        }
        return log;
    }

    /**
     * Conditions that share their recordings.
     *
     * @param under words that name them, or none if they are all of a study's
     */
    record Group(Path folder, List<Integer> conditions, String under) {
        /** Refuses a file of the user's where a recording belongs, which would be taken for one or be replaced. */
        void requireRoomFor(Seeds seeds) {
            for (long seed = seeds.first(); seed <= seeds.last(); seed++) {
                Path taken = Files.exists(coursesOf(seed)) ? coursesOf(seed) : fileOf(seed);
                if (Files.exists(taken) && !StoredCourses.areIn(coursesOf(seed))) {
                    throw new BadInputException(
                            taken,
                            "is damaged or is not the study's, which needs that name for a recording. Move it away.");
                }
            }
        }

        boolean holds(Seeds seeds) {
            return LongStream.rangeClosed(seeds.first(), seeds.last()).allMatch(seed -> Files.exists(fileOf(seed)));
        }

        private Path fileOf(long seed) {
            return folder.resolve(seed + ".csv");
        }

        private Path coursesOf(long seed) {
            return folder.resolve(seed + ".json");
        }

        /** The table comes last, since it marks the run as done. */
        private void store(ErrorLog run, long seed) {
            StoredCourses.write(coursesOf(seed), run.courses());
            run.write(fileOf(seed));
        }

        /** A refused run leaves only the table's header. */
        private ErrorLog read(long seed) {
            return ErrorLog.of(
                    InputFiles.text(fileOf(seed)).lines().count() < 2
                            ? List.of()
                            : ErrorLog.read(fileOf(seed)).runs(),
                    StoredCourses.read(coursesOf(seed)));
        }
    }
}
