package org.sonodrill.operation.recording;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.segmentation.Detectors;
import org.sonodrill.v1.Event;

class LongWaitTest {
    private static final long TENTH_NANOS = 100_000_000;
    private static final Event FIT =
            Take.ORIGINAL.first(event -> event.getRegistration().hasSurface());

    @TempDir
    Path folder;

    @Test
    void aLongWaitKeepsOneSurfaceAMinuteAndTheOperationAfterItStillReplays() throws IOException {
        ReplayReport report = Replay.of(waiting(3000).write(folder.resolve("long.mcap")), Detectors.classical());

        assertNull(report.difference());
        assertEquals(List.of(), report.gaps());
        assertEquals(Take.ORIGINAL.targets(), report.commands());
        assertTrue(report.notes().get(0).contains("surfaces were left out"), "" + report.notes());
        assertEquals(1200 + 2, surfacesIn(waiting(3000)), 3);
    }

    @Test
    void aShortWaitIsRecordedWhole() {
        assertEquals(1001, surfacesIn(waiting(1000)));
    }

    @Test
    void anEventThatIsLostDuringALongWaitIsStillAGap() throws IOException {
        Take lossy = waiting(2000).without(event -> event.hasRegistration() && event.getIndex() == 1500);

        ReplayReport report = Replay.of(lossy.write(folder.resolve("lossy.mcap")), Detectors.classical());

        assertEquals(1, report.gaps().size());
        assertTrue(report.gaps().get(0).what().contains("1 is missing before number 1501"), "" + report.gaps());
    }

    /** Returns the usual take, with so many more frames for registration before the procedure begins. */
    private static Take waiting(int frames) {
        List<Take.Entry> entries = new ArrayList<>();
        long delayNanos = 0;
        for (Take.Entry entry : Take.ORIGINAL.entries()) {
            Event event = entry.event();
            entries.add(new Take.Entry(
                    entry.service(),
                    event.toBuilder().setAtNs(event.getAtNs() + delayNanos).build()));
            for (int n = 1; event.equals(FIT) && n <= frames; n++) {
                delayNanos += TENTH_NANOS;
                entries.add(new Take.Entry(
                        entry.service(),
                        FIT.toBuilder()
                                .setIndex(FIT.getIndex() + n)
                                .setAtNs(FIT.getAtNs() + delayNanos)
                                .build()));
            }
        }
        return new Take(entries, Take.ORIGINAL.targets());
    }

    private static int surfacesIn(Take take) {
        int[] count = new int[1];
        var topics = new Topics(
                (topic, nanos, message) -> count[0] += message instanceof Event event
                                && event.getRegistration().hasSurface()
                        ? 1
                        : 0,
                false);
        take.entries().forEach(entry -> topics.add(entry.service(), entry.event()));
        return count[0];
    }
}
