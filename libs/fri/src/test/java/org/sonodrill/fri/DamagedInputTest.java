package org.sonodrill.fri;

import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Seeded damage of every kind. The framed dialect gets a true CRC afterwards, or its parser would never be reached. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class DamagedInputTest {
    private static final int TRIALS = 20_000;
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    private final SplittableRandom random = new SplittableRandom(1);

    @ParameterizedTest
    @EnumSource(Dialect.class)
    void neverThrowsHangsAllocatesOrLetsNonsenseThrough(Dialect dialect) {
        Monitoring sent = activeArm();
        ByteBuffer monitoring = ByteBuffer.allocate(Dialect.MAX_DATAGRAM_BYTES);
        ByteBuffer answer = ByteBuffer.allocate(Dialect.MAX_DATAGRAM_BYTES);
        Dialect unframed = dialect == Dialect.V2_7 ? Dialect.V2_5 : dialect;
        new MonitoringCodec(unframed).write(sent, monitoring);
        new Responder(unframed).answer(sent, sent.ipoPosition, sent.externalTorque, answer);

        var codec = new MonitoringCodec(dialect);
        var commands = new CommandCodec(dialect);
        var message = new Monitoring();
        var command = new Command();
        Set<Decoding> seen = EnumSet.noneOf(Decoding.class);
        long allocatedBytes = 0;
        for (int trial = 0; trial < TRIALS; trial++) {
            ByteBuffer badMonitoring = damaged(monitoring, dialect);
            ByteBuffer badAnswer = damaged(answer, dialect);
            long before = THREADS.getCurrentThreadAllocatedBytes();
            Decoding result = codec.read(badMonitoring, message);
            Decoding answerResult = commands.read(badAnswer, command);
            allocatedBytes += THREADS.getCurrentThreadAllocatedBytes() - before;

            seen.add(result);
            if (result == Decoding.OK && message.state != SessionState.IDLE) {
                assertTrue(isPlausible(message.measuredPosition, message.externalTorque), "trial " + trial);
                assertTrue(message.sendPeriodMillis > 0 && message.receiveMultiplier > 0, "trial " + trial);
            }
            if (answerResult == Decoding.OK && command.hasPosition && command.hasTorque) {
                assertTrue(isPlausible(command.position, command.torque), "trial " + trial);
            }
        }

        assertTrue(seen.size() >= 6, "the damage reached only " + seen);
        // The JVM allocates a little on this thread as it links and compiles; one object a trial would be more.
        assertTrue(allocatedBytes < 16L * TRIALS, allocatedBytes + " bytes");
    }

    private static Monitoring activeArm() {
        var arm = new Monitoring();
        arm.state = SessionState.COMMANDING_ACTIVE;
        arm.commandMode = CommandMode.TORQUE;
        arm.sendPeriodMillis = 5;
        Stream.of(arm.measuredPosition, arm.ipoPosition, arm.externalTorque)
                .forEach(joints -> Arrays.setAll(joints, i -> 0.3 * i - 1));
        return arm;
    }

    private static boolean isPlausible(double[] angles, double[] torques) {
        return Arrays.stream(angles).allMatch(angle -> Math.abs(angle) < 7)
                && Arrays.stream(torques).allMatch(Double::isFinite);
    }

    private ByteBuffer damaged(ByteBuffer intact, Dialect dialect) {
        byte[] bytes = new byte[intact.limit()];
        intact.get(0, bytes);
        for (int n = random.nextInt(1, 4); n > 0 && bytes.length > 0; n--) {
            bytes = damaged(bytes, random.nextInt(bytes.length));
        }
        if (dialect != Dialect.V2_7) {
            return ByteBuffer.wrap(bytes);
        }
        var crc = new CRC32();
        crc.update(bytes);
        return ByteBuffer.allocate(bytes.length + 8)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(bytes.length)
                .put(bytes)
                .putInt((int) crc.getValue())
                .flip();
    }

    private byte[] damaged(byte[] bytes, int at) {
        int end = Math.min(bytes.length, at + random.nextInt(1, 12));
        switch (random.nextInt(7)) {
            case 0 -> bytes[at] ^= (byte) (1 << random.nextInt(8));
            case 1 -> bytes[at] = (byte) random.nextInt();
            // A huge length, an endless varint or a NaN, depending on where it falls.
            case 2 -> Arrays.fill(bytes, at, end, (byte) 0xff);
            // Messages nested without end.
            case 3 -> Arrays.fill(bytes, at, bytes.length, (byte) 0x0a);
            case 4 -> {
                return Arrays.copyOf(bytes, random.nextInt(bytes.length + Dialect.MAX_DATAGRAM_BYTES));
            }
            case 5 -> {
                return Arrays.copyOf(bytes, at);
            }
            default -> {
                byte[] repeated = Arrays.copyOf(bytes, bytes.length + end - at);
                System.arraycopy(bytes, at, repeated, end, bytes.length - at);
                return repeated;
            }
        }
        return bytes;
    }
}
