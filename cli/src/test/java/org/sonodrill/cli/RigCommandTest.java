package org.sonodrill.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The rig is the simulator, as a process of its own. .ci/devices goes on to drill the whole hole. */
class RigCommandTest {
    private static final String RATE = "--clock-rate=" + System.getProperty("sonodrill.rate", "0.4");

    @TempDir
    Path folder;

    @Test
    @Timeout(value = 8, unit = MINUTES)
    @Tag("live")
    void nothingMovesUnlessTheRigIsAsItsFileSaysAndTheOperatorConfirmsTwice() throws Exception {
        Path plan = DemoCase.storeIn(folder);
        Path rig = folder.resolve("rig.yaml");
        Process simulator = simulate(plan, rig);
        try {
            JsonNode unconfirmed = refused(plan, rig, "L3 left\n");
            assertEquals(
                    "the operator did not confirm the start: the input has ended",
                    unconfirmed.get("reason").asText());
            assertTrue(unconfirmed.get("grade").isNull()
                    && unconfirmed.get("breakthrough").isNull());
            String report = Files.readString(folder.resolve("out/report.html"));
            assertTrue(report.contains("no ground truth"));
            assertFalse(report.contains("was simulated"));

            String wrong = Files.readString(rig)
                            .replace("image: Image_Probe", "image: Volume")
                            .replaceFirst("280\\.000", "285.000")
                    + "preflight: {wait_s: 2}\n";
            Files.writeString(rig, wrong);
            JsonNode failed = refused(plan, rig, "L3 left\nstart\n");
            assertTrue(failed.get("reason").asText().contains("no volumes named Volume"), failed.toString());
            assertTrue(failed.get("reason").asText().contains("drill calibration"), failed.toString());
        } finally {
            simulator.destroyForcibly();
        }
    }

    @Test
    void optionsOfTheSimulatorDoNotGoWithARig() {
        Path out = folder.resolve("out");
        Invocation.of("drill", folder, "--out", out, "--rig", "rig.yaml", "--lockstep")
                .isBadInput("--lockstep", "--rig");
        Invocation.of("drill", folder, "--out", out, "--rig", "rig.yaml", "--breathing-mm", "3")
                .isBadInput("--breathing-mm", "--rig");
        Invocation.of("drill", folder, "--out", out, "--confirm-level", "L3-left")
                .isBadInput("--confirm-level", "--rig");
    }

    private Process simulate(Path plan, Path rig) throws IOException, InterruptedException {
        List<String> arms;
        try (var drill = new DatagramSocket(0, InetAddress.getLoopbackAddress());
                var probe = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
            arms = List.of(
                    "--address=drill-arm=127.0.0.1:" + drill.getLocalPort(),
                    "--address=probe-arm=127.0.0.1:" + probe.getLocalPort());
        }
        Path log = folder.resolve("simulator.log");
        Process simulator = Invocation.spawn(
                log,
                List.of(
                        "serve",
                        "simulator",
                        "--case=" + plan,
                        "--write-rig=" + rig,
                        RATE,
                        "--address=scanner=127.0.0.1:0",
                        "--address=tracker=127.0.0.1:0",
                        arms.get(0),
                        arms.get(1)));
        while (!Files.exists(rig)) {
            assertTrue(simulator.isAlive(), Files.readString(log));
            Thread.sleep(100);
        }
        return simulator;
    }

    private JsonNode refused(Path plan, Path rig, String typed) {
        InputStream keyboard = System.in;
        System.setIn(new ByteArrayInputStream(typed.getBytes(UTF_8)));
        try {
            Invocation run = Invocation.of(
                    "drill", plan, "--rig", rig, RATE, "--json", "--force", "--out", folder.resolve("out"));
            assertEquals(Main.FAILED, run.exit(), run.err());
            assertEquals("refused", run.json().get("outcome").asText());
            assertEquals(0, run.json().get("steps").asInt());
            return run.json();
        } finally {
            System.setIn(keyboard);
        }
    }
}
