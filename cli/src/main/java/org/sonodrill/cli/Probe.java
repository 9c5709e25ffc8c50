package org.sonodrill.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;

/**
 * A container's health check, for an image that has Java and nothing else: {@code Probe PORT livez|readyz} exits with
 * 0 if the service on this host says yes. It runs every few seconds beside a control loop, so it loads no library.
 */
public final class Probe {
    private static final int PATIENCE_MILLIS = 3000;
    private static final String OK = "HTTP/1.1 200";

    private Probe() {}

    public static void main(String[] args) {
        if (args.length != 2 || !args[0].matches("\\d{1,5}") || !args[1].matches("livez|readyz")) {
            System.err.println("Usage: Probe METRICS-PORT livez|readyz");
            System.exit(Main.BAD_INPUT);
        }
        System.exit(saysYes(Integer.parseInt(args[0]), args[1]) ? Main.DONE : Main.FAILED);
    }

    static boolean saysYes(int port, String question) {
        try (var socket = new Socket(Proxy.NO_PROXY)) {
            socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), PATIENCE_MILLIS);
            socket.setSoTimeout(PATIENCE_MILLIS);
            socket.getOutputStream().write(("GET /" + question + " HTTP/1.0\r\n\r\n").getBytes(US_ASCII));
            return new String(socket.getInputStream().readNBytes(OK.length()), US_ASCII).equals(OK);
        } catch (IOException | IllegalArgumentException e) {
            return false;
        }
    }
}
