package org.sonodrill.operation.recording;

import java.io.IOException;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.sonodrill.v1.Event;

/** The events of one run of the {@link Script}, to be changed and written. */
record Take(List<Entry> entries, int targets) {
    static final Take ORIGINAL = perform();

    record Entry(String service, Event event) {}

    private static Take perform() {
        List<Entry> entries = new ArrayList<>();
        Map<String, Long> counts = new HashMap<>();
        var script = new Script((service, content) -> {
            Event.Builder event = Event.newBuilder()
                    .setIndex(counts.merge(service, 1L, Long::sum))
                    .setAtNs(1_000_000_000_000_000_000L + entries.size() * 50_000_000L);
            content.accept(event);
            entries.add(new Entry(service, event.build()));
        });
        script.perceive();
        script.steer();
        return new Take(List.copyOf(entries), script.targets);
    }

    Event first(Predicate<Event> which) {
        return entries.stream().map(Entry::event).filter(which).findFirst().orElseThrow();
    }

    /** Returns a take in which the first such event is changed. */
    Take changing(Predicate<Event> which, Consumer<Event.Builder> change) {
        Event old = first(which);
        Event.Builder changed = old.toBuilder();
        change.accept(changed);
        return new Take(
                entries.stream()
                        .map(entry -> entry.event().equals(old) ? new Entry(entry.service(), changed.build()) : entry)
                        .toList(),
                targets);
    }

    Take without(Predicate<Event> which) {
        Event gone = first(which);
        return new Take(
                entries.stream().filter(entry -> !entry.event().equals(gone)).toList(), targets);
    }

    /** Writes it in several chunks. */
    Path write(Path path) throws IOException {
        Files.deleteIfExists(path);
        try (SeekableByteChannel file = Disk.at(path).open()) {
            var writer = new RecordingWriter(file);
            var topics = new Topics(writer, false);
            for (Entry entry : entries) {
                topics.add(entry.service(), entry.event());
                if (entry.event().getIndex() % 10 == 0) {
                    writer.flush();
                }
            }
            writer.finish(0);
        }
        return path;
    }
}
