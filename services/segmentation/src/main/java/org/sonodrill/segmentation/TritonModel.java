package org.sonodrill.segmentation;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.google.protobuf.UnsafeByteOperations;
import io.grpc.Deadline;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.kit.Credentials;
import org.sonodrill.kit.Identity;
import org.sonodrill.kit.Peer;
import org.sonodrill.v1.kserve.GRPCInferenceServiceGrpc;
import org.sonodrill.v1.kserve.ModelInferRequest;
import org.sonodrill.v1.kserve.ModelInferResponse;
import org.sonodrill.v1.kserve.ModelMetadataResponse;
import org.sonodrill.v1.kserve.ModelRequest;
import org.sonodrill.v1.kserve.Parameter;
import org.sonodrill.v1.kserve.Tensor;

/** A network run by Triton, or by another server of the KServe v2 gRPC protocol. */
final class TritonModel implements Model {
    private static final String FP32 = "FP32";

    /** Keeps a request, and its answer, well inside the channel's limit. */
    private static final int MAX_REQUEST_PIXELS = 4 << 20;

    private final String name;
    private final String source;
    private final Peer peer;

    /** Learnt with the signature, and forgotten after a failure: a server that comes back may hold another model. */
    private Contract.@Nullable Capacity capacity;

    TritonModel(InetSocketAddress server, String name, Credentials credentials) {
        this.name = name;
        source = "Triton at " + server.getHostString() + ":" + server.getPort() + ", model \"" + name + "\"";
        peer = new Peer(server, Identity.TRITON, credentials);
    }

    @Override
    public void infer(Shape shape, float[] images, float[] bone, Duration realTimeLeft) {
        Deadline deadline = Deadline.after(realTimeLeft.toNanos(), NANOSECONDS);
        List<Future<ModelInferResponse>> answers = new ArrayList<>();
        try {
            if (capacity == null) {
                capacity = checkSignature(deadline);
            }
            int channels = capacity.channels();
            int batch = Math.max(1, Math.min(capacity.images(), MAX_REQUEST_PIXELS / (channels * shape.pixels())));
            var stub = GRPCInferenceServiceGrpc.newFutureStub(peer.channel()).withDeadline(deadline);
            for (int first = 0; first < shape.count(); first += batch) {
                int count = Math.min(batch, shape.count() - first);
                answers.add(stub.modelInfer(request(shape, images, first, count, channels, deadline)));
            }
            for (int n = 0; n < answers.size(); n++) {
                read(answers.get(n).get(), shape, bone, n * batch, Math.min(batch, shape.count() - n * batch));
            }
        } catch (StatusRuntimeException | ExecutionException e) {
            throw failure(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new DetectorUnavailableException(source + ": the wait for it was interrupted.", e);
        } finally {
            answers.forEach(answer -> answer.cancel(true));
        }
    }

    private RuntimeException failure(Exception cause) {
        Status status = Status.fromThrowable(cause);
        if (status.getCode() == Status.Code.DEADLINE_EXCEEDED) {
            return new DetectorUnavailableException(source + ": no answer came in time.", cause);
        }
        capacity = null;
        Throwable root = status.getCause();
        String why = root == null ? status.getDescription() : root.getMessage();
        return new DetectorUnavailableException(source + ": " + status.getCode() + " (" + why + ").", cause);
    }

    private Contract.Capacity checkSignature(Deadline deadline) {
        var stub = GRPCInferenceServiceGrpc.newBlockingStub(peer.channel()).withDeadline(deadline);
        ModelRequest request = ModelRequest.newBuilder().setName(name).build();
        ModelMetadataResponse metadata = stub.modelMetadata(request);
        Contract.Capacity most =
                Contract.check(source, ports(metadata.getInputsList()), ports(metadata.getOutputsList()));
        try {
            int configured = stub.modelConfig(request).getConfig().getMaxBatchSize();
            return configured > 0 ? new Contract.Capacity(configured, most.channels()) : most;
        } catch (StatusRuntimeException e) {
            if (e.getStatus().getCode() == Status.Code.UNIMPLEMENTED) {
                return most;
            }
            throw e;
        }
    }

    private static List<Contract.Port> ports(List<Tensor> tensors) {
        return tensors.stream()
                .map(t -> new Contract.Port(
                        t.getName(),
                        t.getDatatype().equals(FP32) ? Contract.FLOAT32 : t.getDatatype(),
                        t.getShapeList()))
                .toList();
    }

    private static List<Long> dimensions(Shape shape, int count, int channels) {
        return List.of((long) count, (long) channels, (long) shape.height(), (long) shape.width());
    }

    private ModelInferRequest request(
            Shape shape, float[] images, int first, int count, int channels, Deadline deadline) {
        int pixels = shape.pixels();
        ByteBuffer bytes =
                ByteBuffer.allocate(Float.BYTES * count * channels * pixels).order(ByteOrder.LITTLE_ENDIAN);
        FloatBuffer floats = bytes.asFloatBuffer();
        for (int n = 0; n < count * channels; n++) {
            floats.put(images, shape.imageFor(first + n / channels, n % channels, channels) * pixels, pixels);
        }
        // This lets the server's queue drop a frame that has expired. Zero would mean no limit.
        long timeoutMicros = Math.max(1, deadline.timeRemaining(MICROSECONDS));
        return ModelInferRequest.newBuilder()
                .setModelName(name)
                .putParameters(
                        "timeout",
                        Parameter.newBuilder().setInt64Param(timeoutMicros).build())
                .addInputs(Tensor.newBuilder()
                        .setName(Contract.INPUT)
                        .setDatatype(FP32)
                        .addAllShape(dimensions(shape, count, channels)))
                .addOutputs(ModelInferRequest.RequestedOutput.newBuilder().setName(Contract.OUTPUT))
                .addRawInputContents(UnsafeByteOperations.unsafeWrap(bytes.array()))
                .build();
    }

    private void read(ModelInferResponse answer, Shape shape, float[] bone, int first, int count) {
        int index =
                answer.getOutputsList().stream().map(Tensor::getName).toList().indexOf(Contract.OUTPUT);
        Tensor output = index < 0 ? Tensor.getDefaultInstance() : answer.getOutputs(index);
        if (!output.getShapeList().equals(dimensions(shape, count, 1))) {
            throw Contract.wrongShape(source, dimensions(shape, count, 1), output.getShapeList());
        }
        int floats = count * shape.pixels();
        int offset = first * shape.pixels();
        if (output.getDatatype().equals(FP32)
                && index < answer.getRawOutputContentsCount()
                && answer.getRawOutputContents(index).size() == Float.BYTES * floats) {
            ByteBuffer bytes = answer.getRawOutputContents(index).asReadOnlyByteBuffer();
            bytes.order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer().get(bone, offset, floats);
        } else if (output.getContents().getFp32ContentsCount() == floats) {
            for (int n = 0; n < floats; n++) {
                bone[offset + n] = output.getContents().getFp32Contents(n);
            }
        } else {
            throw new BadInputException(source + ": the answer does not hold the " + floats
                    + " float32 values that its shape promises. Check the model's configuration.");
        }
    }

    @Override
    public String source() {
        return source;
    }

    /** The protocol has no hash of a model, so its name has to do. */
    @Override
    public String description() {
        return "triton " + name;
    }

    @Override
    public void close() {
        peer.close();
    }
}
