package org.sonodrill.fri;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class CodecTest {
    private final Monitoring sent = new Monitoring();
    private final Monitoring received = new Monitoring();
    private final ByteBuffer datagram = ByteBuffer.allocate(Dialect.MAX_DATAGRAM_BYTES);

    @BeforeEach
    void describeAnActiveArm() {
        sent.state = SessionState.COMMANDING_ACTIVE;
        sent.commandMode = CommandMode.TORQUE;
        sent.sendPeriodMillis = 5;
        sent.drivesActive = true;
        sent.timeNanos = 4_000_000_000_123_456_789L;
        Arrays.setAll(sent.measuredPosition, i -> 0.1 * i);
        Arrays.setAll(sent.ipoPosition, i -> -0.2 * i);
    }

    @ParameterizedTest
    @EnumSource(Dialect.class)
    void countersSurviveTheirSignBitAndTheirWrap(Dialect dialect) {
        var codec = new MonitoringCodec(dialect);
        var responder = new Responder(dialect);
        var command = new Command();
        int answers = 0;
        for (int counter : new int[] {Integer.MAX_VALUE, Integer.MIN_VALUE, -1, 0}) {
            sent.sequence = counter;
            codec.write(sent, datagram);
            assertEquals(Decoding.OK, codec.read(datagram, received));
            assertEquals(sent.timeNanos, received.timeNanos);
            responder.answer(received, received.ipoPosition, received.measuredPosition, datagram);

            assertEquals(Decoding.OK, new CommandCodec(dialect).read(datagram, command));
            assertEquals(counter, command.reflectedSequence);
            assertEquals(answers++, command.sequence);
            assertArrayEquals(sent.ipoPosition, command.position);
            assertArrayEquals(sent.measuredPosition, command.torque);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {Double.NaN, Double.POSITIVE_INFINITY, 1e300})
    void refusesAJointThatIsNoAngle(double value) {
        var codec = new MonitoringCodec(Dialect.V2_5);
        sent.ipoPosition[3] = value;
        codec.write(sent, datagram);

        assertEquals(Decoding.BAD_VALUE, codec.read(datagram, received));
    }

    @ParameterizedTest
    @EnumSource(Dialect.class)
    void refusesAMessageThatIsCutAnywhereOrTooLong(Dialect dialect) {
        var codec = new MonitoringCodec(dialect);
        codec.write(sent, datagram);
        for (int size = datagram.limit() - 1; size >= 0; size--) {
            assertNotEquals(Decoding.OK, codec.read(datagram.limit(size), received), size + " bytes");
        }
        assertEquals(Decoding.MALFORMED, codec.read(ByteBuffer.allocate(Dialect.MAX_DATAGRAM_BYTES + 1), received));
    }

    @Test
    void theFramedDialectNoticesEveryFlippedBit() {
        var codec = new MonitoringCodec(Dialect.V2_7);
        codec.write(sent, datagram);
        for (int bit = 0; bit < 8 * datagram.limit(); bit++) {
            datagram.array()[bit / 8] ^= (byte) (1 << (bit % 8));
            assertNotEquals(Decoding.OK, codec.read(datagram, received));
            datagram.array()[bit / 8] ^= (byte) (1 << (bit % 8));
        }
    }

    @Test
    void refusesAttachmentsThatNoDatagramCouldCarry() {
        assertThrows(IllegalArgumentException.class, () -> Attachments.NONE.withBoolean("x".repeat(64), true));
        assertThrows(IllegalArgumentException.class, () -> Attachments.NONE.withAnalog("Drill.Speed", Double.NaN));
        var responder = new Responder(Dialect.V2_7);
        assertThrows(IllegalArgumentException.class, () -> {
            Attachments all = Attachments.NONE;
            for (int n = 0; n < 20; n++) {
                all = all.withFrame(Dialect.V1_15, "x".repeat(63), new double[] {0, 0, 0, 1, 0, 0, 0}, 0);
                responder.attach(all);
                responder.answer(sent, sent.ipoPosition, sent.measuredPosition, datagram);
            }
        });
    }
}
