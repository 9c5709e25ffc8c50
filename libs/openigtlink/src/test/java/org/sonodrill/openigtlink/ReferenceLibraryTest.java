package org.sonodrill.openigtlink;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.openigtlink.IgtlMessage.GetStatus;
import org.sonodrill.openigtlink.IgtlMessage.Image;
import org.sonodrill.openigtlink.IgtlMessage.Position;
import org.sonodrill.openigtlink.IgtlMessage.Sensor;
import org.sonodrill.openigtlink.IgtlMessage.Skipped;
import org.sonodrill.openigtlink.IgtlMessage.Status;
import org.sonodrill.openigtlink.IgtlMessage.Text;
import org.sonodrill.openigtlink.IgtlMessage.TrackingData;
import org.sonodrill.openigtlink.IgtlMessage.Transform;
import org.sonodrill.testkit.SharedData;

/** Against messages that the OpenIGTLink library, version 3.1, packed. */
class ReferenceLibraryTest {
    private static final Set<String> SKIPPED_TYPES = Set.of("STT_TDATA", "STP_TDATA", "RTS_TDATA", "QTDATA");

    /** We always write a whole quaternion, and round time exactly where the library does not. */
    private static final Set<String> WRITTEN_DIFFERENTLY =
            Set.of("position-24-v1", "position-12-v1", "transform-123456789ns-v1");

    private JsonNode vectors;

    @BeforeEach
    void load() throws IOException {
        var file = SharedData.path("vectors/openigtlink/messages.json").toFile();
        vectors = new ObjectMapper().readTree(file).get("messages");
        assertTrue(vectors.size() > 30);
    }

    @Test
    void readsEveryMessageFromOneStreamOfMixedVersions() throws IOException {
        var stream = new ByteArrayOutputStream();
        vectors.forEach(vector -> stream.writeBytes(bytes(vector)));
        IgtlReader reader = Bytes.reader(stream.toByteArray());
        for (JsonNode vector : vectors) {
            JsonNode expected = vector.get("decoded");
            IgtlMessage message = reader.read().orElseThrow();
            String type = expected.get("type").asText();
            if (SKIPPED_TYPES.contains(type)) {
                assertEquals(type, assertInstanceOf(Skipped.class, message).type());
            } else {
                checkEnvelope(expected, message.envelope());
                checkContent(type, expected.get("content"), message);
            }
        }
        assertTrue(reader.read().isEmpty());
    }

    @Test
    void writesTheSameBytesAsTheLibrary() throws IOException {
        for (JsonNode vector : vectors) {
            String name = vector.get("name").asText();
            if (!SKIPPED_TYPES.contains(vector.at("/decoded/type").asText()) && !WRITTEN_DIFFERENTLY.contains(name)) {
                assertArrayEquals(bytes(vector), Bytes.of(Bytes.message(bytes(vector))), name);
            }
        }
    }

    private static byte[] bytes(JsonNode vector) {
        return HexFormat.of().parseHex(vector.get("hex").asText());
    }

    private static void checkEnvelope(JsonNode expected, Envelope envelope) {
        Map<String, String> metadata = new HashMap<>();
        expected.path("metadata")
                .forEach(e -> metadata.put(e.get("key").asText(), e.get("value").asText()));
        String fullName = metadata.remove("IGTL_DEVICE_NAME");
        long nanos = expected.get("timestampSeconds").asLong() * 1_000_000_000
                + Math.round(expected.get("timestampFraction").asLong() * 1e9 / 0x1p32);
        assertEquals(
                new Envelope(
                        expected.get("headerVersion").asInt(),
                        fullName == null ? expected.get("deviceName").asText() : fullName,
                        nanos,
                        expected.path("messageId").asInt(),
                        metadata),
                envelope);
    }

    private static void checkContent(String type, JsonNode expected, IgtlMessage message) {
        switch (type) {
            case "TRANSFORM" -> checkMatrix(expected, ((Transform) message).matrix());
            case "POSITION" -> checkPosition(expected, (Position) message);
            case "IMAGE" -> checkImage(expected, (Image) message);
            case "TDATA" -> {
                List<TrackingData.Tool> tools = ((TrackingData) message).tools();
                assertEquals(expected.get("elements").size(), tools.size());
                for (int n = 0; n < tools.size(); n++) {
                    JsonNode tool = expected.get("elements").get(n);
                    assertEquals(tool.get("name").asText(), tools.get(n).name());
                    assertEquals(tool.get("type").asInt(), tools.get(n).kind());
                    checkMatrix(tool, tools.get(n).matrix());
                }
            }
            case "SENSOR" -> {
                Vec3 v = vector(expected.get("values"));
                long unit = HexFormat.fromHexDigitsToLong(expected.get("unit").asText());
                assertEquals(new Sensor(message.envelope(), unit, List.of(v.x(), v.y(), v.z())), message);
                assertEquals(message.deviceName().equals("DrillTorque"), unit == Sensor.NEWTON_METRE);
            }
            case "STATUS" ->
                assertEquals(
                        new Status(
                                message.envelope(),
                                expected.get("code").asInt(),
                                expected.get("subcode").asLong(),
                                expected.get("errorName").asText(),
                                expected.get("message").asText()),
                        message);
            case "STRING" -> assertEquals(expected.get("string").asText(), ((Text) message).text());
            default -> assertInstanceOf(GetStatus.class, message);
        }
    }

    private static void checkMatrix(JsonNode expected, Affine matrix) {
        JsonNode rows = expected.get("matrixRows");
        List<Vec3> columns =
                List.of(matrix.x(), matrix.y(), matrix.z(), matrix.translation().times(1000));
        for (int c = 0; c < 4; c++) {
            Vec3 column = new Vec3(
                    rows.get(0).get(c).asDouble(),
                    rows.get(1).get(c).asDouble(),
                    rows.get(2).get(c).asDouble());
            assertEquals(0, column.distanceTo(columns.get(c)), 1e-6);
        }
        assertTrue(matrix.rigid().isPresent());
    }

    private static void checkPosition(JsonNode expected, Position position) {
        checkMillimetres(expected.get("position"), position.position());
        JsonNode q = expected.get("quaternionXYZW");
        assertEquals(0, vector(q).distanceTo(new Vec3(position.qx(), position.qy(), position.qz())), 1e-6);
        assertEquals(q.isEmpty() ? 1 : q.path(3).asDouble(0.5), position.qw(), 1e-6);
    }

    private static void checkImage(JsonNode expected, Image image) {
        ImageGeometry geometry = image.geometry();
        assertEquals(index(expected.get("size")), geometry.size());
        assertEquals(index(expected.get("subvolumeOffset")), image.partStart());
        assertEquals(index(expected.get("subvolumeSize")), image.partSize());
        assertEquals(expected.get("coordinateSystem").asInt() == 2, geometry.lps());
        assertEquals(expected.get("components").asInt(), image.components());
        checkMillimetres(expected.get("iAxis"), geometry.stepI());
        checkMillimetres(expected.get("jAxis"), geometry.stepJ());
        checkMillimetres(expected.get("kAxis"), geometry.stepK());
        checkMillimetres(expected.get("derivedFirstVoxelPosition"), geometry.origin());
        ByteBuffer voxels = image.voxels();
        for (JsonNode value : expected.get("voxels")) {
            int read = switch (image.scalar()) {
                case UINT8 -> Wire.u8(voxels);
                case UINT16 -> Wire.u16(voxels);
                default -> voxels.getShort();
            };
            assertEquals(value.asInt(), read);
        }
        assertEquals(0, voxels.remaining());
    }

    private static void checkMillimetres(JsonNode expected, Vec3 metres) {
        assertEquals(0, vector(expected).distanceTo(metres.times(1000)), 1e-6);
    }

    private static Vec3 vector(JsonNode v) {
        return new Vec3(v.path(0).asDouble(), v.path(1).asDouble(), v.path(2).asDouble());
    }

    private static Index index(JsonNode v) {
        return new Index(v.get(0).asInt(), v.get(1).asInt(), v.get(2).asInt());
    }
}
