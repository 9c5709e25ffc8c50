package org.sonodrill.tracking;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.openigtlink.IgtlReader;
import org.sonodrill.testkit.SharedData;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.Wrench;

/** Against messages that the OpenIGTLink library packed, some of them as PlusServer would. All share one instant. */
class ReferenceMessagesTest {
    private static final long INSTANT = 1_700_000_000_250_000_000L;

    private final Map<String, JsonNode> vectors = new HashMap<>();
    private final List<TrackedVolume> volumes = new ArrayList<>();
    private final List<Wrench> wrenches = new ArrayList<>();
    private final TrackingCore core = new TrackingCore(() -> INSTANT + Bench.MS, volumes::add, wrenches::add);

    @BeforeEach
    void load() throws IOException {
        new ObjectMapper()
                .readTree(SharedData.path("vectors/openigtlink/messages.json").toFile())
                .get("messages")
                .forEach(vector -> vectors.put(vector.get("name").asText(), vector));
    }

    @Test
    void stampsATurnedVolumeWithMarkersOfEveryKindOfMessage() throws IOException {
        feed("DrillGuideMarkerToTracker", "image-uint8-v2", "transform-plus-ok-v2", "transform-plus-long-name-v2");
        feed("ToolToTracker", "transform-v1", "position-v1", "status-plus-keep-alive-v1", "image-uint8-v1");
        feed("ReferenceToTracker", "qtdata-v1", "tdata-v1", "image-uint8-v1");

        assertEquals(3, volumes.size());
        JsonNode rows = vectors.get("transform-plus-ok-v2").at("/decoded/content/matrixRows");
        Vec3 marker = Vec3.ofMillimetres(
                rows.at("/0/3").asDouble(),
                rows.at("/1/3").asDouble(),
                rows.at("/2/3").asDouble());
        TrackedVolume first = volumes.get(0);
        assertEquals(marker, Messages.vec(first.getTools().getTrackerFromProbe().getTranslationM()));
        assertEquals(3, first.getVolume().getWidth());
        assertEquals(
                Vec3.ofMillimetres(0.25, 0.5, 2), Messages.vec(first.getVolume().getSpacingM()));
    }

    @Test
    void believesPlusServerThatAMarkerIsOutOfView() throws IOException {
        for (String lost : List.of("transform-plus-out-of-view-v1", "transform-plus-out-of-view-v2")) {
            assertEquals(Map.of("probe_marker_lost", 1L), feed("ToolToTracker", lost, "position-v2", "image-uint8-v2"));
        }
        assertEquals(Map.of("drill_marker_lost", 1L), feed("ReferenceToTracker", "tdata-v2", "image-uint8-v2"));
    }

    @Test
    void namesTheImagesThatItCannotUse() throws IOException {
        assertEquals(
                Map.of("not_bytes", 2L, "partial", 1L),
                feed(
                        "ToolToTracker",
                        "image-uint16-little-lps-v1",
                        "image-int16-big-v1",
                        "image-subvolume-v1",
                        "image-uint8-v1"));
    }

    @Test
    void readsATorque() throws IOException {
        feed("ToolToTracker", "sensor-newton-metre-v2", "sensor-mm-per-s2-v1");
        core.accept(IgtlMessage.Sensor.ofNewtons("DrillForce", INSTANT, Vec3.X));
        assertEquals(new Vec3(1.5, -2.25, 0.125), Messages.vec(wrenches.get(0).getTorqueNm()));
    }

    private Map<String, Long> feed(String drillName, String... names) throws IOException {
        core.prepare(Bench.SETUP.toBuilder()
                .setImageName("Image_Reference")
                .setDrillMarkerName(drillName)
                .setMarkerFromProbe(Messages.message(Pose.identity()))
                .build());
        for (String name : names) {
            byte[] bytes = HexFormat.of().parseHex(vectors.get(name).get("hex").asText());
            core.accept(new IgtlReader(new ByteArrayInputStream(bytes)).read().orElseThrow());
        }
        return core.dropped();
    }
}
