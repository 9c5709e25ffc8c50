package org.sonodrill.operation.recording;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.sonodrill.v1.Event;
import org.sonodrill.v1.ProcedureState;

class TopicsTest {
    private static final Event FRAME = Take.ORIGINAL.first(Event::hasSegmentation);

    @Test
    void whileDrillingEveryFrameIsShownAndOneASecondKeepsItsSlices() {
        assertEquals(List.of(600, 600, 60), aMinuteOf(ProcedureState.PROCEDURE_STATE_DRILLING, false));
        assertEquals(List.of(600, 600, 600), aMinuteOf(ProcedureState.PROCEDURE_STATE_DRILLING, true));
    }

    @Test
    void aLongWaitKeepsEveryNumberButFewImages() {
        assertEquals(List.of(600, 101 + 4, 11 + 4), aMinuteOf(ProcedureState.PROCEDURE_STATE_READY, false));
    }

    /** Returns how many frames were numbered, were shown, and kept their slices. */
    private static List<Integer> aMinuteOf(ProcedureState state, boolean allSlices) {
        int[] counts = new int[3];
        var topics = new Topics(
                (topic, nanos, message) -> {
                    if (message instanceof Event event && event.hasSegmentation()) {
                        counts[0]++;
                        counts[2] += event.getSegmentation().getPixels().isEmpty() ? 0 : 1;
                    }
                    counts[1] += topic.equals("/ultrasound/slice") ? 1 : 0;
                },
                allSlices);
        Event.Builder status = Event.newBuilder().setAtNs(FRAME.getAtNs());
        status.getProcedureBuilder().getStatusBuilder().setState(state);
        topics.add(Format.ESTIMATOR, status.build());
        for (long n = 0; n < 600; n++) {
            topics.add(
                    Script.SEGMENTATION,
                    FRAME.toBuilder().setAtNs(FRAME.getAtNs() + n * 100_000_000).build());
        }
        return List.of(counts[0], counts[1], counts[2]);
    }
}
