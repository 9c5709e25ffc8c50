package org.sonodrill.fri;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.fri.Monitoring.JOINTS;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sonodrill.testkit.SharedData;

/** Against datagrams that KUKA's client SDK decoded, and the bytes with which it answered. */
class VectorsTest {
    private static final Map<String, Dialect> DIALECTS =
            Map.of("1.15", Dialect.V1_15, "2.5", Dialect.V2_5, "2.7", Dialect.V2_7);

    private static final List<String> UNSUPPORTED_SESSIONS = List.of("wrench-x1", "cartesian-pose-x1");

    /** Includes three that the SDK lets through. */
    private static final Map<String, Decoding> REFUSED = Map.ofEntries(
            Map.entry("wrong-message-identifier", Decoding.WRONG_IDENTIFIER),
            Map.entry("required-field-omitted", Decoding.MISSING_FIELD),
            Map.entry("commanding-without-ipo-position", Decoding.MISSING_FIELD),
            Map.entry("pose-without-name", Decoding.MISSING_FIELD),
            Map.entry("payload-cut-short", Decoding.MALFORMED),
            Map.entry("bad-crc32", Decoding.BAD_FRAME),
            Map.entry("six-joint-values", Decoding.WRONG_JOINT_COUNT),
            Map.entry("2.7-datagram-to-2.5-client", Decoding.PEER_SPEAKS_2_7),
            Map.entry("2.7-datagram-to-1.15-client", Decoding.PEER_SPEAKS_2_7),
            Map.entry("2.5-datagram-to-2.7-client", Decoding.PEER_SPEAKS_BEFORE_2_7),
            Map.entry("2.5-datagram-to-1.15-client", Decoding.PEER_SPEAKS_2_5),
            Map.entry("1.15-datagram-to-2.5-client", Decoding.PEER_SPEAKS_1_15));

    private final Monitoring message = new Monitoring();
    private final ByteBuffer out = ByteBuffer.allocate(Dialect.MAX_DATAGRAM_BYTES);

    @ParameterizedTest
    @ValueSource(strings = {"1.15", "2.5", "2.7"})
    void everyDatagramDecodesToTheSdksValues(String sdk) throws IOException {
        var codec = new MonitoringCodec(DIALECTS.get(sdk));
        var commands = new CommandCodec(DIALECTS.get(sdk));
        var command = new Command();
        List<JsonNode> steps = load("sessions-" + sdk).findParents("monitoring");
        assertTrue(steps.size() > 60);
        for (JsonNode step : steps) {
            assertEquals(Decoding.OK, codec.read(bytes(step.at("/monitoring/hex")), message));
            assertDecoded(step.at("/monitoring/decoded"));
            if (step.hasNonNull("command")) {
                assertEquals(Decoding.OK, commands.read(bytes(step.at("/command/hex")), command));
                JsonNode data = step.at("/command/decoded/commandData");
                assertEquals(data.has("jointPosition"), command.hasPosition);
                assertEquals(data.has("jointTorque"), command.hasTorque);
                assertJoints(data.path("jointPosition"), command.position);
                assertJoints(data.path("jointTorque"), command.torque);
                assertEquals(message.sequence, command.reflectedSequence);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"1.15", "2.5", "2.7"})
    void findsOnlyTheNamedBooleanOutputAmongTheSdksFieldValues(String sdk) throws IOException {
        var codec = new MonitoringCodec(DIALECTS.get(sdk));
        int found = 0;
        int passedOver = 0;
        for (JsonNode step : stepsOf(load("sessions-" + sdk), "io-and-transformation")) {
            for (JsonNode io : step.at("/monitoring/decoded/monitorData/readIORequest")) {
                var output = new BooleanOutput(io.get("name").asText());
                message.output = output;
                assertEquals(Decoding.OK, codec.read(bytes(step.at("/monitoring/hex")), message));

                boolean wanted =
                        io.get("type").asInt() == 0 && io.get("direction").asInt() == 1;
                assertEquals(wanted, output.present);
                assertEquals(wanted && io.get("digitalValue").asInt() == 1, output.on);
                found += wanted ? 1 : 0;
                passedOver += wanted ? 0 : 1;
            }
        }
        assertTrue(found > 0 && passedOver > 0);
    }

    private void assertDecoded(JsonNode sdk) {
        assertEquals(sdk.at("/header/sequenceCounter").asLong(), Integer.toUnsignedLong(message.sequence));
        assertEquals(sdk.at("/header/reflectedSequenceCounter").asInt(), message.reflectedSequence);
        assertEquals(
                List.of(SessionState.values())
                        .get(sdk.at("/connectionInfo/sessionState").asInt()),
                message.state);
        assertEquals(sdk.at("/connectionInfo/quality").asInt(), message.quality);
        assertEquals(sdk.at("/connectionInfo/sendPeriod").asInt(), message.sendPeriodMillis);
        assertEquals(sdk.at("/connectionInfo/receiveMultiplier").asInt(), message.receiveMultiplier);
        assertEquals(sdk.at("/robotInfo/safetyState").asInt(), message.safetyState);
        assertEquals(sdk.at("/robotInfo/operationMode").asInt(), message.operationMode);
        assertEquals(sdk.at("/robotInfo/controlMode").asInt(), message.controlMode);
        assertEquals(sdk.at("/robotInfo/driveState").toString().equals("[2,2,2,2,2,2,2]"), message.drivesActive);
        assertEquals(
                List.of(CommandMode.values())
                        .get(sdk.at("/ipoData/clientCommandMode").asInt()),
                message.commandMode);
        assertEquals(sdk.at("/ipoData/trackingPerformance").asDouble(), message.trackingPerformance);
        JsonNode data = sdk.get("monitorData");
        assertEquals(
                data.at("/timestamp/sec").asLong() * 1_000_000_000
                        + data.at("/timestamp/nanosec").asLong(),
                message.timeNanos);
        assertJoints(data.get("measuredJointPosition"), message.measuredPosition);
        assertJoints(data.get("measuredTorque"), message.measuredTorque);
        assertJoints(data.get("commandedTorque"), message.commandedTorque);
        assertJoints(data.get("externalTorque"), message.externalTorque);
        assertJoints(data.path("commandedJointPosition"), message.commandedPosition);
        assertJoints(sdk.at("/ipoData/jointPosition"), message.ipoPosition);
    }

    @ParameterizedTest
    @ValueSource(strings = {"1.15", "2.5", "2.7"})
    void answersPositionAndTorqueSessionsByteForByte(String sdk) throws IOException {
        JsonNode file = load("sessions-" + sdk);
        List<String> names = new ArrayList<>();
        file.get("sessions").forEach(session -> names.add(session.get("name").asText()));
        names.removeAll(UNSUPPORTED_SESSIONS);
        assertTrue(names.size() >= 6);
        for (String name : names) {
            var codec = new MonitoringCodec(DIALECTS.get(sdk));
            var responder = new Responder(DIALECTS.get(sdk));
            int active = 0;
            for (JsonNode step : stepsOf(file, name)) {
                codec.read(bytes(step.at("/monitoring/hex")), message);
                active += message.state == SessionState.COMMANDING_ACTIVE ? 1 : 0;
                assertEquals(step.hasNonNull("command"), responder.isDue(message), name);
                if (step.hasNonNull("command")) {
                    if (name.equals("io-and-transformation")) {
                        responder.attach(attachmentsOfTheRecordedClient(DIALECTS.get(sdk)));
                    }
                    answerAsTheRecordedClientDid(responder, active);
                    assertEquals(bytes(step.at("/command/hex")), out, name);
                }
            }
        }
    }

    private Attachments attachmentsOfTheRecordedClient(Dialect dialect) {
        double[] pose = {100, -200, 300, 0.5, 0.5, 0.5, 0.5};
        Attachments frame = Attachments.NONE.withFrame(dialect, "Patient", pose, 1_700_000_000_000_005_000L);
        return message.state.isCommanding()
                ? frame
                : frame.withBoolean("Drill.Enable", true)
                        .withDigital("Drill.Gear", 300)
                        .withAnalog("Drill.Speed", 0.75);
    }

    private void answerAsTheRecordedClientDid(Responder responder, int activeMessages) {
        double[] position = message.ipoPosition.clone();
        double[] torque = new double[JOINTS];
        for (int i = 0; i < JOINTS; i++) {
            double amount = activeMessages * (i + 1.0);
            position[i] += message.commandMode == CommandMode.POSITION ? amount / 65536 : 0;
            torque[i] = (i % 2 == 0 ? amount : -amount) / 16;
        }
        responder.answer(message, position, torque, out);
    }

    /** Only in 1.15, since we do not write the Cartesian fields of 2.x. */
    @Test
    void writesTheControllersMessagesByteForByte() throws IOException {
        var codec = new MonitoringCodec(Dialect.V1_15);
        for (JsonNode step : stepsOf(load("sessions-1.15"), "torque-x1")) {
            codec.read(bytes(step.at("/monitoring/hex")), message);
            codec.write(message, out);
            // In COMMANDING_WAIT the drives are changing state, which we write as off.
            if (message.state != SessionState.COMMANDING_WAIT) {
                assertEquals(bytes(step.at("/monitoring/hex")), out);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"wrench-x1", "cartesian-pose-x1"})
    void anUnsupportedModeGetsNoCommand(String name) throws IOException {
        var responder = new Responder(Dialect.V2_7);
        var command = new Command();
        for (JsonNode step : stepsOf(load("sessions-2.7"), name)) {
            new MonitoringCodec(Dialect.V2_7).read(bytes(step.at("/monitoring/hex")), message);
            answerAsTheRecordedClientDid(responder, 1);
            assertEquals(Decoding.OK, new CommandCodec(Dialect.V2_7).read(out, command));
            assertFalse(command.hasPosition || command.hasTorque);
        }
    }

    @Test
    void edgeCasesAreAnsweredAsByTheSdkOrRefusedForTheRightReason() throws IOException {
        JsonNode cases = load("edge-cases").get("cases");
        assertTrue(cases.size() > REFUSED.size());
        for (JsonNode edge : cases) {
            String name = edge.get("name").asText();
            Dialect dialect = DIALECTS.get(edge.get("sdk").asText());
            Decoding result = new MonitoringCodec(dialect).read(bytes(edge.get("hex")), message);
            assertEquals(REFUSED.getOrDefault(name, Decoding.OK), result, name);
            if (result == Decoding.OK) {
                answerAsTheRecordedClientDid(new Responder(dialect), 1);
                assertEquals(bytes(edge.get("replyHex")), out, name);
            }
        }
    }

    private static void assertJoints(JsonNode expected, double[] actual) {
        if (!expected.isMissingNode()) {
            JsonNode values = expected.get("value");
            assertArrayEquals(
                    IntStream.range(0, JOINTS)
                            .mapToDouble(i -> values.get(i).asDouble())
                            .toArray(),
                    actual);
        }
    }

    private static JsonNode stepsOf(JsonNode file, String name) {
        for (JsonNode session : file.get("sessions")) {
            if (session.get("name").asText().equals(name)) {
                return session.get("steps");
            }
        }
        throw new AssertionError("no session " + name);
    }

    private static JsonNode load(String name) throws IOException {
        return new ObjectMapper()
                .readTree(SharedData.path("vectors/fri/" + name + ".json").toFile());
    }

    private static ByteBuffer bytes(JsonNode hex) {
        return ByteBuffer.wrap(HexFormat.of().parseHex(hex.asText()));
    }
}
