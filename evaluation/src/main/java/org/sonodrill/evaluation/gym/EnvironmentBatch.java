package org.sonodrill.evaluation.gym;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.evaluation.gym.Episode.Transition;
import org.sonodrill.files.BadInputException;
import org.sonodrill.v1.Batch;
import org.sonodrill.v1.Column;
import org.sonodrill.v1.EpisodeResult;
import org.sonodrill.v1.Transitions;

/** Environments of one kind, which are stepped together on all cores. Bad requests throw BadInputException. */
final class EnvironmentBatch implements AutoCloseable {
    private static final int MAX_ENVIRONMENTS = 4096;
    private static final List<Column> ONE_NUMBER = List.of(Task.within("", Float.MAX_VALUE));

    /** One environment. */
    private static final class Slot {
        @Nullable
        Episode episode;

        @Nullable
        Transition latest;

        void end() {
            if (episode != null) {
                episode.close();
            }
            episode = null;
        }
    }

    private final List<Task> tasks;
    private final List<Slot> slots;
    private final Batch description;

    EnvironmentBatch(long id, List<Task> tasks, int environments) {
        if (environments < 1 || environments > MAX_ENVIRONMENTS) {
            throw new BadInputException(
                    "a batch has 1 to " + MAX_ENVIRONMENTS + " environments, not " + environments + ".");
        }
        this.tasks = tasks;
        slots = Stream.generate(Slot::new).limit(environments).toList();
        List<String> warnings = new ArrayList<>();
        for (int n = 0; n < tasks.size(); n++) {
            for (String warning : tasks.get(n).describe().getWarningsList()) {
                warnings.add(tasks.size() == 1 ? warning : "case " + (n + 1) + " of " + tasks.size() + ": " + warning);
            }
        }
        description = tasks.get(0)
                .describe()
                .setId(id)
                .clearWarnings()
                .addAllWarnings(warnings)
                .build();
    }

    Batch description() {
        return description;
    }

    synchronized Transitions reset(List<Integer> indices, List<Long> seeds) {
        List<Slot> chosen = slotsAt(indices);
        if (seeds.size() != chosen.size()) {
            throw new BadInputException(chosen.size() + " environments need as many seeds, not " + seeds.size() + ".");
        }
        inParallel(chosen, row -> {
            Slot slot = chosen.get(row);
            slot.end();
            slot.latest = null;
            Episode episode = taskFor(seeds.get(row)).begin(seeds.get(row));
            slot.latest = episode.first();
            slot.episode = episode;
        });
        return observe(indices);
    }

    synchronized Transitions step(List<Integer> indices, ByteString actions) {
        List<Slot> chosen = slotsAt(indices);
        int width = description.getActionCount();
        if (actions.size() != chosen.size() * width * Float.BYTES) {
            throw new BadInputException(chosen.size() + " actions of " + width + " numbers take "
                    + chosen.size() * width * Float.BYTES + " bytes, not " + actions.size() + ".");
        }
        if (chosen.stream().anyMatch(slot -> slot.episode == null)) {
            throw new BadInputException("an environment has no episode under way. Reset it first.");
        }
        FloatBuffer table =
                actions.asReadOnlyByteBuffer().order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer();
        inParallel(chosen, row -> {
            double[] action = new double[width];
            // An infinite entry is as much a mistake as NaN, and must not be clipped into a full feed.
            Arrays.setAll(action, n -> {
                float entry = table.get(row * width + n);
                return Float.isFinite(entry) ? clipped(entry, description.getAction(n)) : Double.NaN;
            });
            Slot slot = chosen.get(row);
            boolean goesOn = false;
            try {
                slot.latest = Objects.requireNonNull(slot.episode).step(action);
                goesOn = slot.latest.result() == null;
            } finally {
                if (!goesOn) {
                    slot.end();
                }
            }
        });
        return observe(indices);
    }

    synchronized Transitions observe(List<Integer> indices) {
        List<Transition> rows = new ArrayList<>();
        for (Slot slot : slotsAt(indices)) {
            if (slot.latest == null) {
                throw new BadInputException("an environment has had no episode yet. Reset it first.");
            }
            rows.add(slot.latest);
        }
        Transitions.Builder transitions = Transitions.newBuilder()
                .setStates(table(rows, description.getStateList(), Transition::state))
                .setImages(ByteString.copyFrom(rows.stream()
                        .map(row -> UnsafeByteOperations.unsafeWrap(row.image()))
                        .toList()))
                .setTruths(table(rows, description.getTruthList(), Transition::truth))
                .setRewards(table(rows, ONE_NUMBER, row -> new double[] {row.reward()}))
                .setInterventions(table(rows, ONE_NUMBER, row -> new double[] {row.interventions()}));
        for (int row = 0; row < rows.size(); row++) {
            EpisodeResult result = rows.get(row).result();
            if (result != null) {
                transitions.putEnded(row, result);
            }
        }
        return transitions.build();
    }

    EpisodeResult run(String controller, long seed) {
        if (taskFor(seed) instanceof DrillTask drilling) {
            return drilling.run(controller, seed);
        }
        throw new BadInputException("a controller can only drill. Open a batch for drilling.");
    }

    @Override
    public synchronized void close() {
        slots.forEach(Slot::end);
    }

    private Task taskFor(long seed) {
        return tasks.get(Math.floorMod(seed, tasks.size()));
    }

    private List<Slot> slotsAt(List<Integer> indices) {
        if (new HashSet<>(indices).size() != indices.size()
                || indices.stream().anyMatch(index -> index < 0 || index >= slots.size())) {
            throw new BadInputException(
                    "environments are numbered from 0 to " + (slots.size() - 1) + ", and may be named only once.");
        }
        return indices.stream().map(slots::get).toList();
    }

    private static void inParallel(List<Slot> chosen, IntConsumer work) {
        IntStream.range(0, chosen.size()).parallel().forEach(work);
    }

    private static ByteString table(
            List<Transition> rows, List<Column> columns, Function<Transition, double[]> values) {
        ByteBuffer bytes =
                ByteBuffer.allocate(rows.size() * columns.size() * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        for (Transition row : rows) {
            double[] numbers = values.apply(row);
            for (int n = 0; n < columns.size(); n++) {
                bytes.putFloat((float) clipped(numbers[n], columns.get(n)));
            }
        }
        return UnsafeByteOperations.unsafeWrap(bytes.array());
    }

    private static double clipped(double value, Column column) {
        return Math.max(column.getLow(), Math.min(column.getHigh(), value));
    }
}
