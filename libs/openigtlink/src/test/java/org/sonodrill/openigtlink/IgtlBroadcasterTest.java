package org.sonodrill.openigtlink;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.sonodrill.openigtlink.IgtlMessage.Text;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class IgtlBroadcasterTest {
    private static final Text GREETING = new Text(Envelope.of("Scene", 0), "hello");

    @Test
    void aClientThatStopsReadingHoldsUpNobodyAndLosesTheOldest() throws IOException {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        try (var server = new IgtlBroadcaster("test", new InetSocketAddress(loopback, 0), 2, List.of(GREETING));
                var slow = new Socket(loopback, server.address().getPort());
                var quick = new Socket(loopback, server.address().getPort())) {
            var late = new IgtlReader(slow.getInputStream());
            var prompt = new IgtlReader(quick.getInputStream());
            assertEquals(GREETING, late.read().orElseThrow());
            assertEquals(GREETING, prompt.read().orElseThrow());

            // 60 MB, which no socket's buffers hold.
            String text = "x".repeat(60_000);
            for (int n = 1; n <= 1000; n++) {
                server.send(new Text(Envelope.of("Frame", n), text));
                assertEquals(n, prompt.read().orElseThrow().timestampNanos());
            }

            int caughtUpAfter = 1;
            while (late.read().orElseThrow().timestampNanos() < 1000) {
                caughtUpAfter++;
            }
            assertTrue(caughtUpAfter < 1000, "nothing was dropped");
        }
    }
}
