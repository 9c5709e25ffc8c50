package org.sonodrill.study.experiment;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.files.Json;
import org.sonodrill.files.OutputFile;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.planning.Case;
import org.sonodrill.study.run.Crew;

/**
 * One track of a named benchmark: a study that is fixed in all but who takes part. Its fingerprint covers the patients
 * as they are generated and planned today, so a release that makes others refuses to score under the same name.
 */
public final class BenchmarkTrack {
    /** The newest comes first. */
    public static final List<String> BENCHMARKS = List.of("pedicle-1");

    public static final List<String> TRACKS = List.of("fast", "full");

    /** The study is a study file's keys, less the entrant's. */
    record Definition(int formatVersion, String fingerprint, List<String> baselines, JsonNode study) {}

    /** Who takes part. The paths of Python files, like that of the noise model, must be absolute. */
    public record Entrant(
            List<String> controllers,
            @Nullable String registration,
            @Nullable Path noise) {}

    private final String benchmark;
    private final String track;
    private final Definition definition;

    BenchmarkTrack(String benchmark, String track, Definition definition) {
        this.benchmark = benchmark;
        this.track = track;
        this.definition = definition;
    }

    /** Throws BadInputException if there is no such benchmark or track. */
    public static BenchmarkTrack named(String benchmark, String track) {
        if (!BENCHMARKS.contains(benchmark)) {
            throw new BadInputException(
                    "there is no benchmark '" + benchmark + "'. Choose from " + String.join(", ", BENCHMARKS) + ".");
        }
        if (!TRACKS.contains(track)) {
            throw new BadInputException(
                    "there is no track '" + track + "'. Choose from " + String.join(", ", TRACKS) + ".");
        }
        return new BenchmarkTrack(
                benchmark,
                track,
                resource(benchmark + "/" + track + ".json", Definition.class).orElseThrow());
    }

    public List<String> baselines() {
        return definition.baselines;
    }

    /** Returns the baselines' stored score, unless there is none that was measured under this fingerprint. */
    public Optional<Score> storedScore() {
        return resource(benchmark + "/" + scoreName(), Score.class)
                .filter(score -> score.fingerprint().equals(definition.fingerprint));
    }

    /** Returns the folder of the track's study. */
    public Path studyIn(Path out) {
        return out.resolve(track);
    }

    /**
     * Runs or resumes the track. The folder gets its study file, its study and its score.
     *
     * @param reader reads a study file
     */
    public Score run(
            Entrant entrant,
            Function<Path, Study> reader,
            Path out,
            boolean force,
            Crew crew,
            StudyRunner.Listener listener)
            throws InterruptedException {
        String text = Json.text(studyFor(entrant)) + "\n";
        Path file = out.resolve(track + "-study.json");
        Path scoreFile = out.resolve(scoreName());
        boolean resumes = Files.isRegularFile(file) && InputFiles.text(file).equals(text);
        if (!force && !resumes && (Files.exists(file) || Files.exists(scoreFile))) {
            throw new BadInputException(
                    out, "holds the track '" + track + "' of another entry. Choose another folder, or add --force.");
        }
        Study study = read(text, reader);
        String fingerprint = fingerprintOf(study);
        if (!fingerprint.equals(definition.fingerprint)) {
            throw new BadInputException(
                    "this build cannot run " + benchmark + ": its track '" + track
                            + "' has the fingerprint " + fingerprint + " here, and not " + definition.fingerprint
                            + ". Its patients, plans, world or rules have changed. Use a release, or make a new version of it.");
        }
        if (force) {
            // It would vouch for a study that is about to be cleared away.
            delete(scoreFile);
        }
        StudyFolder.writeText(file, text);
        Summary summary = StudyRunner.run(study, Shard.WHOLE, studyIn(out), force, crew, listener)
                .orElseThrow();
        Score score = score(StudyFolder.read(studyIn(out)), summary.noiseModel());
        Json.write(scoreFile, score);
        return score;
    }

    private ObjectNode studyFor(Entrant entrant) {
        ObjectNode study = Json.object()
                .put("format_version", StudyFile.FORMAT_VERSION)
                .put("title", "Benchmark " + benchmark + ", " + track + " track");
        study.setAll((ObjectNode) definition.study);
        study.putPOJO("controllers", entrant.controllers);
        if (entrant.registration != null) {
            study.put("registration", entrant.registration);
        }
        return entrant.noise == null ? study : study.put("noise", entrant.noise.toString());
    }

    /** Nothing is written into the user's folder until the study has proved sound. */
    private static Study read(String text, Function<Path, Study> reader) {
        Path draft;
        try {
            draft = Files.writeString(Files.createTempFile("sonodrill-benchmark", ".json"), text);
        } catch (IOException e) {
            throw new UncheckedIOException("the folder for temporary files cannot be written: " + e.getMessage(), e);
        }
        try {
            return reader.apply(draft);
        } finally {
            delete(draft);
        }
    }

    /** Lengths are rounded, away from round numbers, since the last bits of a plan may depend on the processor. */
    private String fingerprintOf(Study study) {
        var fingerprint =
                new Fingerprint().add(benchmark).add(track).add(Score.RULES).addTree(definition.study);
        for (ConditionSetup condition : study.conditions) {
            fingerprint
                    .add(condition.description().description())
                    .add(condition.bench().timing());
            condition.addTo(fingerprint);
        }
        for (Subject subject : study.subjects) {
            Case plan = subject.plan();
            fingerprint.addVolume(plan.ct());
            fingerprint.addVolume(plan.labels());
            Stream.of(
                            plan.screw().entry(),
                            plan.screw().tip(),
                            plan.probe().patientFromProbe().origin(),
                            new Vec3(plan.drillDiameterMetres(), plan.screwDiameterMetres(), plan.clearanceMetres()))
                    .flatMapToDouble(metres -> DoubleStream.of(metres.x(), metres.y(), metres.z()))
                    .forEach(metres -> fingerprint.add(Math.round(1e5 * metres + 0.25)));
        }
        return fingerprint.finish();
    }

    private Score score(StudyFolder folder, String noiseModel) {
        Design design = folder.design();
        Map<String, List<RunResult>> byController = IntStream.range(0, design.partCount())
                .mapToObj(folder::part)
                .flatMap(List::stream)
                .collect(Collectors.groupingBy(RunResult::controller, LinkedHashMap::new, Collectors.toList()));
        return new Score(
                Score.FORMAT_VERSION,
                benchmark,
                track,
                definition.fingerprint,
                design.perception(),
                noiseModel,
                byController.entrySet().stream()
                        .map(runs -> Score.Entry.of(runs.getKey(), runs.getValue()))
                        .toList());
    }

    private String scoreName() {
        return track + "-score.json";
    }

    private static void delete(Path file) {
        try {
            Files.deleteIfExists(file);
        } catch (IOException e) {
            throw OutputFile.unwritable(file, e);
        }
    }

    private static <T> Optional<T> resource(String name, Class<T> type) {
        try (InputStream in = BenchmarkTrack.class.getResourceAsStream(name)) {
            return in == null
                    ? Optional.empty()
                    : Optional.of(Json.convert(Path.of(name), new ObjectMapper().readTree(in), type));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
