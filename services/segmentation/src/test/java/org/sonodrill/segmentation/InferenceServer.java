package org.sonodrill.segmentation;

import com.google.protobuf.ByteString;
import io.grpc.Context;
import io.grpc.Server;
import io.grpc.Status;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import org.sonodrill.v1.kserve.GRPCInferenceServiceGrpc;
import org.sonodrill.v1.kserve.ModelConfigResponse;
import org.sonodrill.v1.kserve.ModelInferRequest;
import org.sonodrill.v1.kserve.ModelInferResponse;
import org.sonodrill.v1.kserve.ModelMetadataResponse;
import org.sonodrill.v1.kserve.ModelRequest;
import org.sonodrill.v1.kserve.Tensor;
import org.sonodrill.v1.kserve.TensorContents;

/** A small KServe server on loopback, whose model "bone" gives back its input. */
final class InferenceServer extends GRPCInferenceServiceGrpc.GRPCInferenceServiceImplBase implements AutoCloseable {
    final List<ModelInferRequest> requests = new CopyOnWriteArrayList<>();
    volatile String inputName = "image";

    /** Zero makes it a server that is not Triton: it has no configuration, and answers in typed contents. */
    volatile int maxBatchSize = 32;

    volatile boolean hangs;
    volatile boolean hadDeadline;
    volatile UnaryOperator<ModelInferResponse.Builder> damage = UnaryOperator.identity();
    private Server server;
    private InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    /** Starts to listen, on the same port as before if it has run already. */
    InetSocketAddress start() throws IOException {
        server = NettyServerBuilder.forAddress(address)
                .maxInboundMessageSize(64 << 20)
                .addService(this)
                .build()
                .start();
        address = new InetSocketAddress(address.getAddress(), server.getPort());
        return address;
    }

    @Override
    public void modelMetadata(ModelRequest request, StreamObserver<ModelMetadataResponse> response) {
        if (!request.getName().equals("bone")) {
            response.onError(Status.NOT_FOUND.withDescription("unknown model").asException());
            return;
        }
        Tensor.Builder port = Tensor.newBuilder().setDatatype("FP32").addAllShape(List.of(-1L, 1L, -1L, -1L));
        response.onNext(ModelMetadataResponse.newBuilder()
                .addInputs(port.setName(inputName).build())
                .addOutputs(port.setName("bone").build())
                .build());
        response.onCompleted();
    }

    @Override
    public void modelConfig(ModelRequest request, StreamObserver<ModelConfigResponse> response) {
        if (maxBatchSize == 0) {
            super.modelConfig(request, response);
            return;
        }
        var config = ModelConfigResponse.Config.newBuilder().setMaxBatchSize(maxBatchSize);
        response.onNext(ModelConfigResponse.newBuilder().setConfig(config).build());
        response.onCompleted();
    }

    @Override
    public void modelInfer(ModelInferRequest request, StreamObserver<ModelInferResponse> response) {
        requests.add(request);
        hadDeadline = Context.current().getDeadline() != null;
        if (hangs) {
            return;
        }
        Tensor.Builder bone = request.getInputs(0).toBuilder().setName("bone");
        ByteString raw = request.getRawInputContents(0);
        ModelInferResponse.Builder answer = ModelInferResponse.newBuilder();
        if (maxBatchSize == 0) {
            TensorContents.Builder contents = bone.getContentsBuilder();
            FloatBuffer values =
                    raw.asReadOnlyByteBuffer().order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer();
            while (values.hasRemaining()) {
                contents.addFp32Contents(values.get());
            }
        } else {
            answer.addOutputs(Tensor.newBuilder().setName("other")).addRawOutputContents(ByteString.EMPTY);
            answer.addRawOutputContents(raw);
        }
        response.onNext(damage.apply(answer.addOutputs(bone)).build());
        response.onCompleted();
    }

    void stop() throws InterruptedException {
        server.shutdownNow().awaitTermination();
    }

    @Override
    public void close() {
        server.shutdownNow();
    }
}
