package org.sonodrill.segmentation;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import org.sonodrill.files.BadInputException;
import org.sonodrill.kit.Credentials;

/** Makes bone detectors. A model that cannot be used is refused at once, by BadInputException. Close what you get. */
public final class Detectors {
    /** A service can do without its server at first, so one that hangs must not hold up its start. */
    private static final Duration STARTUP_TIMEOUT = Duration.ofSeconds(5);

    private Detectors() {}

    /** Returns the detector that is used when none is named. */
    public static BoneDetector standard() {
        return network();
    }

    /** Returns the detector of an echo above a shadow, which needs no model. */
    public static BoneDetector classical() {
        var detector = new RidgeShadowDetector();
        return new BoneDetector() {
            @Override
            public void detect(Slices slices, float[] probabilities) {
                detector.detect(slices, probabilities);
            }

            @Override
            public String description() {
                return "classical";
            }
        };
    }

    /** Returns the shipped network, run in this process. */
    public static BoneDetector network() {
        return tried(OnnxModel.shipped(), false);
    }

    /** Returns the user's own network, run in this process. */
    public static BoneDetector onnx(Path model) {
        return tried(OnnxModel.of(model), false);
    }

    /** Returns a network that a Triton server on loopback runs, without TLS. The server must be up. */
    public static BoneDetector triton(InetSocketAddress server, String modelName) {
        return triton(server, modelName, Credentials.NONE);
    }

    /** Returns a network that a Triton server runs. The server must be up. */
    public static BoneDetector triton(InetSocketAddress server, String modelName, Credentials credentials) {
        return tried(new TritonModel(server, modelName, credentials), false);
    }

    /** As {@link #triton}, for a service that may start before the server: its model is then checked when it appears. */
    public static BoneDetector tritonWhenUp(InetSocketAddress server, String modelName) {
        return tritonWhenUp(server, modelName, Credentials.NONE);
    }

    public static BoneDetector tritonWhenUp(InetSocketAddress server, String modelName, Credentials credentials) {
        return tried(new TritonModel(server, modelName, credentials), true);
    }

    /** A signature cannot show logits in place of probabilities, or a graph that fails on other sizes; a trial can. */
    private static BoneDetector tried(Model model, boolean mayBeDown) {
        var detector = new NetworkDetector(model);
        Slices trial = TrialVolume.slices();
        try {
            detector.detectWithin(
                    trial,
                    new float[trial.pixels().length],
                    mayBeDown ? STARTUP_TIMEOUT : NetworkDetector.OFFLINE_TIMEOUT);
        } catch (DetectorUnavailableException e) {
            if (!mayBeDown) {
                detector.close();
                throw new BadInputException(e.getMessage() + " Start the server, or check the address and name.", e);
            }
        } catch (RuntimeException e) {
            detector.close();
            throw e;
        }
        return detector;
    }
}
