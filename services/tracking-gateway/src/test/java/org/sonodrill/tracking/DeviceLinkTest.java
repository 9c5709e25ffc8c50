package org.sonodrill.tracking;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.openigtlink.IgtlReader;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class DeviceLinkTest {
    @Test
    void leavesAServerThatHasFallenSilentAndConnectsAgain() throws Exception {
        var failures = new LinkedBlockingQueue<String>();
        try (var server = new ServerSocket(0, 4, InetAddress.getLoopbackAddress());
                var link = new DeviceLink(
                        (InetSocketAddress) server.getLocalSocketAddress(),
                        new LiveClock(1),
                        message -> {},
                        failures::add)) {
            link.start();
            try (var unusedFirst = server.accept();
                    var second = server.accept()) {
                assertEquals("silent", failures.take());
                assertInstanceOf(
                        IgtlMessage.GetStatus.class,
                        new IgtlReader(second.getInputStream()).read().orElseThrow());
            }
        }
    }
}
