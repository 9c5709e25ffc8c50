package org.sonodrill.openigtlink;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import java.io.EOFException;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.openigtlink.IgtlMessage.GetStatus;
import org.sonodrill.openigtlink.IgtlMessage.Image;
import org.sonodrill.openigtlink.IgtlMessage.Position;
import org.sonodrill.openigtlink.IgtlMessage.Sensor;
import org.sonodrill.openigtlink.IgtlMessage.Status;
import org.sonodrill.openigtlink.IgtlMessage.Text;
import org.sonodrill.openigtlink.IgtlMessage.TrackingData;
import org.sonodrill.openigtlink.IgtlMessage.Transform;

class StreamTest {
    private static final long NOW = 1_700_000_000_123_456_789L;
    private static final Pose<?, ?> POSE = new Pose<>(Rotation.exp(new Vec3(0.3, -2, 1)), new Vec3(0.1, -0.2, 1.5));
    private static final int SIZE_AT = 42;
    private static final int CRC_AT = 50;

    private static final List<IgtlMessage> SAMPLES = List.of(
            Transform.of("AVeryLongMarkerNameToTracker", NOW, POSE),
            new Transform(new Envelope(1, "Old", NOW, 0, Map.of()), Affine.of(POSE)),
            Position.of("Tool", NOW, POSE),
            new TrackingData(Envelope.of("T", NOW).with("AStatus", "OK"), List.of(TrackingData.Tool.of("A", POSE))),
            image(new byte[60]),
            Sensor.ofNewtons("Force", NOW, Vec3.X),
            Status.ok("", 0),
            new GetStatus(Envelope.of("", NOW)),
            new Text(Envelope.of("Note", NOW), "text"));

    private static Image image(byte[] voxels) {
        return Image.ofUnsignedBytes(
                "Image_Probe",
                NOW,
                POSE.origin(),
                POSE.rotate(Vec3.X).times(0.001),
                POSE.rotate(Vec3.Y).times(0.002),
                POSE.rotate(Vec3.Z).times(0.003),
                new Index(5, 4, 3),
                voxels);
    }

    @Test
    void theChecksumIsEcma182HoweverTheBytesAreSplit() {
        assertEquals(0x6c40df5f0b497347L, Crc64.update(0, ByteBuffer.wrap("123456789".getBytes(US_ASCII))));
        byte[] bytes = new byte[1000];
        new Random(1).nextBytes(bytes);
        long oneByOne = 0;
        for (int n = 0; n < bytes.length; n++) {
            oneByOne = Crc64.update(oneByOne, ByteBuffer.wrap(bytes, n, 1));
            assertEquals(oneByOne, Crc64.update(0, ByteBuffer.wrap(bytes, 0, n + 1)));
        }
    }

    @Test
    void timeNamesAndTextComeBackExactly() throws IOException {
        var random = new Random(2);
        for (int n = 0; n < 1000; n++) {
            long nanos = n == 0 ? 1_999_999_999 : random.nextLong(4_000_000_000_000_000_000L);
            var text = new Text(Envelope.of("x".repeat(n % 40), nanos).with("Größe", "5 µm"), "θ = " + n);
            assertEquals(text, Bytes.message(Bytes.of(text)));
        }
    }

    @Test
    void anUnevenRotatedVolumeKeepsItsPlaceAndIsNotCopied() throws IOException {
        byte[] voxels = new byte[60];
        new Random(3).nextBytes(voxels);
        assertSame(voxels, image(voxels).voxels().array());

        var read = (Image) Bytes.message(Bytes.of(image(voxels)));

        assertEquals(0, read.geometry().origin().distanceTo(POSE.origin()), 2e-7);
        assertEquals(ByteBuffer.wrap(voxels), read.voxels());
    }

    @Test
    void aScaledMirroredOrUndefinedMatrixIsNoPose() {
        assertTrue(new Affine(Vec3.X.times(1.01), Vec3.Y, Vec3.Z, Vec3.ZERO)
                .rigid()
                .isEmpty());
        assertTrue(new Affine(Vec3.Y, Vec3.X, Vec3.Z, Vec3.ZERO).rigid().isEmpty());
        assertTrue(new Affine(Vec3.X, Vec3.Y, Vec3.Z, Vec3.X.times(Double.NaN))
                .rigid()
                .isEmpty());
        assertTrue(new Position(Envelope.of("", 0), Vec3.X, 0, 0, 0, 0).rigid().isEmpty());
    }

    @Test
    void everyFlippedBitOfABodyIsNoticed() throws IOException {
        for (IgtlMessage sample : SAMPLES) {
            byte[] whole = Bytes.of(sample);
            for (int bit = 8 * CRC_AT; bit < 8 * whole.length; bit++) {
                byte[] bytes = whole.clone();
                bytes[bit / 8] ^= (byte) (1 << (bit % 8));
                assertThrows(ProtocolException.class, () -> Bytes.message(bytes));
            }
        }
    }

    @Test
    void aStreamThatEndsInsideAMessageIsAnError() throws IOException {
        for (IgtlMessage sample : SAMPLES) {
            byte[] whole = Bytes.of(sample);
            for (int length = 1; length < whole.length; length++) {
                byte[] bytes = Arrays.copyOf(whole, length);
                assertThrows(EOFException.class, () -> Bytes.message(bytes));
            }
        }
    }

    @Test
    void anOversizedMessageIsRefusedFromItsHeader() throws IOException {
        for (IgtlMessage sample : SAMPLES) {
            for (long size : new long[] {-1, 1L << 32, (64 << 20) + 1, 60 << 20}) {
                byte[] bytes = Bytes.of(sample);
                ByteBuffer.wrap(bytes).putLong(SIZE_AT, size);
                assertThrows(ProtocolException.class, () -> Bytes.message(bytes));
            }
        }
    }

    @Test
    void damageUnderAValidChecksumNeverCrashesOrAllocatesMuch() throws IOException {
        var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        var random = new Random(4);
        int refused = 0;
        for (int trial = 0; trial < 20_000; trial++) {
            byte[] bytes = Bytes.of(SAMPLES.get(trial % SAMPLES.size()));
            for (int hits = 1 + random.nextInt(4); hits > 0; hits--) {
                bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
            }
            ByteBuffer buffer = ByteBuffer.wrap(bytes);
            buffer.putLong(CRC_AT, Crc64.update(0, buffer.position(Wire.HEADER_BYTES)));
            long before = threads.getCurrentThreadAllocatedBytes();
            try {
                Bytes.message(bytes);
            } catch (ProtocolException | EOFException expected) {
                refused++;
            }
            assertTrue(threads.getCurrentThreadAllocatedBytes() - before < 2 << 20, "trial " + trial);
        }
        assertTrue(refused > 2_000 && refused < 18_000, refused + " refused");
    }
}
