package org.sonodrill.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.kit.Identity;

class CertsCommandTest {
    @TempDir
    Path set;

    @Test
    void eachIdentityGetsItsOwnPrivateKeyAndNoOtherKeyIsKept() throws IOException {
        // As where a container's volume is mounted.
        Files.createDirectory(set.resolve("operator"));

        certs().done();

        try (Stream<Path> files = Files.walk(set)) {
            assertEquals(
                    3L * Identity.values().length,
                    files.filter(Files::isRegularFile).count());
        }
        for (Identity identity : Identity.values()) {
            Path key = set.resolve(identity + "/tls.key");
            assertEquals("rw-------", PosixFilePermissions.toString(Files.getPosixFilePermissions(key)));
        }
    }

    @Test
    void aSetIsReplacedOnlyByForceAndKeptOnlyWhileItIsWhole() throws IOException {
        certs("--keep").done();
        Path key = set.resolve("robot-gateway/tls.key");
        List<String> first = Files.readAllLines(key);

        certs().isBadInput("--keep", "--force");
        certs("--days=0", "--force").isBadInput("--days");
        certs("--keep").done();
        certs("--keep", "--force").done();
        Files.delete(set.resolve("operator/tls.key"));
        certs("--keep").isBadInput("operator/tls.key", "--force");
        assertEquals(first, Files.readAllLines(key));

        certs("--keep", "--force").done();
        assertNotEquals(first, Files.readAllLines(key));
    }

    @Test
    void aServiceDoesNotStartWithAnothersCertificate() {
        certs().done();

        Invocation.of("serve", "estimator-mpc", "--port=0", "--metrics-port=0", "--tls", set.resolve("observer"))
                .isBadInput("observer", "estimator-mpc");
    }

    private Invocation certs(String... options) {
        return Invocation.of(Stream.concat(Stream.of("certs", "--out", set), Stream.of(options))
                .toArray());
    }
}
