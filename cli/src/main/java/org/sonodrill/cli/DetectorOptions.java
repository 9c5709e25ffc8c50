package org.sonodrill.cli;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.kit.Credentials;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.segmentation.Detectors;
import picocli.CommandLine.Option;

/** The choice of a bone detector, for every command that segments. */
final class DetectorOptions {
    private static final int TRITON_GRPC_PORT = 8001;

    enum Kind {
        NETWORK,
        CLASSICAL
    }

    @Option(
            names = "--detector",
            paramLabel = "network|classical",
            description = "How bone is found: by the shipped network (the default), or by its echo and shadow.")
    private @Nullable Kind kind;

    @Option(names = "--model", paramLabel = "F.onnx", description = "Find bone with your own network.")
    private @Nullable Path model;

    @Option(
            names = "--triton",
            paramLabel = "HOST:PORT",
            description = "Find bone with a network on a Triton server, at its gRPC address.")
    private @Nullable String triton;

    @Option(names = "--triton-model", paramLabel = "NAME", description = "That network's name. Default: bone.")
    private @Nullable String tritonModel;

    @Option(
            names = "--triton-tls",
            paramLabel = "DIR",
            description =
                    "A folder from 'certs' with which to call Triton, which needs one on any address but loopback.")
    private @Nullable Path tritonTls;

    /** Returns a new detector, which has been tried on an image. Each thread needs its own. */
    BoneDetector open() {
        return open(false);
    }

    /** As {@link #open}, but Triton need not be up yet, since services may start in any order. */
    BoneDetector openForService() {
        return open(true);
    }

    private BoneDetector open(boolean tritonMayBeDown) {
        long choices = Stream.of(kind == Kind.CLASSICAL, model != null, triton != null)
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
        if (kind == null) {
            return Detectors.standard();
        }
        return kind == Kind.CLASSICAL ? Detectors.classical() : Detectors.network();
    }

    private static InetSocketAddress address(String text) {
        return HostPort.parse(text, TRITON_GRPC_PORT)
                .filter(address -> address.getPort() > 0)
                .orElseThrow(() ->
                        new BadInputException("--triton " + text + " is no address. Write it like 127.0.0.1:8001."));
    }
}
