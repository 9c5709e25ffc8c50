package org.sonodrill.segmentation;

import io.micronaut.context.annotation.ConfigurationProperties;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.kit.Credentials;
import org.sonodrill.kit.HostPort;
import org.sonodrill.kit.HostSettings;

/** The choice of a bone detector. Each part means what the option of its name does. */
@API(status = API.Status.INTERNAL)
@ConfigurationProperties(HostSettings.PREFIX)
public record DetectorSettings(
        @Nullable Kind detector,
        @Nullable Path model,
        @Nullable String triton,
        @Nullable String tritonModel,
        @Nullable Path tritonTls) {
    private static final int TRITON_GRPC_PORT = 8001;

    public enum Kind {
        NETWORK,
        CLASSICAL
    }

    /** Returns a new detector, which has been tried on an image. Each thread needs its own. */
    public BoneDetector open(boolean tritonMayBeDown) {
        long choices = Stream.of(detector == Kind.CLASSICAL, model != null, triton != null)
                .filter(given -> given)
                .count();
        if (choices > 1) {
            throw new BadInputException("--detector classical, --model and --triton exclude each other. Give one.");
        }
        if (triton != null) {
            String name = Objects.requireNonNullElse(tritonModel, "bone");
            Credentials credentials = tritonTls == null ? Credentials.NONE : Credentials.read(tritonTls);
            return tritonMayBeDown
                    ? Detectors.tritonWhenUp(address(triton), name, credentials)
                    : Detectors.triton(address(triton), name, credentials);
        }
        if (tritonModel != null) {
            throw new BadInputException("--triton-model names a model on a server. Add --triton HOST:PORT.");
        }
        if (tritonTls != null) {
            throw new BadInputException("--triton-tls is for calling a server. Add --triton HOST:PORT.");
        }
        if (model != null) {
            return Detectors.onnx(model);
        }
        if (detector == null) {
            return Detectors.standard();
        }
        return detector == Kind.CLASSICAL ? Detectors.classical() : Detectors.network();
    }

    private static InetSocketAddress address(String text) {
        return HostPort.parse(text, TRITON_GRPC_PORT)
                .filter(address -> address.getPort() > 0)
                .orElseThrow(() ->
                        new BadInputException("--triton " + text + " is no address. Write it like 127.0.0.1:8001."));
    }
}
