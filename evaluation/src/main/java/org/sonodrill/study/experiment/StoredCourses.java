package org.sonodrill.study.experiment;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.estimator.noise.Course;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.Json;
import org.sonodrill.geometry.DrillState;

/** The courses of a recorded run, as a study keeps them: each state is five numbers, in metres and radians. */
record StoredCourses(int formatVersion, List<Run> courses) {
    private static final int FORMAT_VERSION = 1;

    record Run(
            double periodSeconds,
            double latencySeconds,
            double breathingMetres,
            List<Frame> frames,
            @Nullable Boolean steadyErrors) {}

    /** The states are the measured deviation, the arm's error, and then the true deviations. */
    record Frame(double tipPastEntryMetres, List<List<Double>> states) {
        static Frame of(Course.Frame frame) {
            return new Frame(
                    frame.tipPastEntryMetres(),
                    Stream.concat(
                                    Stream.of(frame.measuredDeviation(), frame.armError()),
                                    frame.trueDeviations().stream())
                            .map(state -> Arrays.stream(state.toArray()).boxed().toList())
                            .toList());
        }

        Course.Frame read() {
            List<DrillState> all = states.stream()
                    .map(state -> DrillState.of(
                            state.stream().mapToDouble(Double::doubleValue).toArray()))
                    .toList();
            return new Course.Frame(tipPastEntryMetres, all.get(0), all.get(1), all.subList(2, all.size()));
        }
    }

    static void write(Path file, List<Course> courses) {
        List<Run> runs = courses.stream()
                .map(course -> new Run(
                        course.periodSeconds(),
                        course.latencySeconds(),
                        course.breathingMetres(),
                        course.frames().stream().map(Frame::of).toList(),
                        course.hasSteadyErrors() ? true : null))
                .toList();
        StudyFolder.writeText(file, Json.line(new StoredCourses(FORMAT_VERSION, runs)));
    }

    /** Goes by the file's beginning, as a study may have hundreds. */
    static boolean areIn(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(64), StandardCharsets.UTF_8)
                    .matches("(?s)\\{\"format_version\":\\d+,\"courses\":.*");
        } catch (IOException e) {
            return false;
        }
    }

    static List<Course> read(Path file) {
        StoredCourses stored = Json.read(file, StoredCourses.class);
        if (stored.formatVersion > FORMAT_VERSION) {
            throw new BadInputException(file, "was written by a newer release. Use that one.");
        }
        return stored.read();
    }

    List<Course> read() {
        return courses.stream()
                .map(run -> new Course(
                        run.periodSeconds,
                        run.latencySeconds,
                        run.breathingMetres,
                        run.frames.stream().map(Frame::read).toList(),
                        Boolean.TRUE.equals(run.steadyErrors)))
                .toList();
    }
}
