package org.sonodrill.evaluation.gym;

import io.grpc.Server;
import io.grpc.Status;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sonodrill.files.BadInputException;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.v1.Batch;
import org.sonodrill.v1.CloseBatchReply;
import org.sonodrill.v1.CloseBatchRequest;
import org.sonodrill.v1.Environments;
import org.sonodrill.v1.EpisodeResult;
import org.sonodrill.v1.LockStepGrpc;
import org.sonodrill.v1.OpenBatchRequest;
import org.sonodrill.v1.ResetEpisodesRequest;
import org.sonodrill.v1.RunControllerRequest;
import org.sonodrill.v1.StepEpisodesRequest;
import org.sonodrill.v1.Transitions;

/** The gRPC shell of the lock-step service. It asks nobody who they are, so it listens on the loopback interface only. */
public final class LockStepServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(LockStepServer.class);

    private final Tasks tasks;
    private final Map<Long, EnvironmentBatch> batches = new ConcurrentHashMap<>();
    private final AtomicLong lastId = new AtomicLong();
    private final Server server;

    /** Starts it. Port 0 is any free one. Throws BadInputException if it cannot listen. */
    public LockStepServer(int port, Supplier<BoneDetector> detectors) {
        if (port < 0 || port > 65_535) {
            throw new BadInputException("a port lies between 0 and 65535, but " + port + " was given.");
        }
        tasks = new Tasks(detectors);
        var address = new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
        try {
            server = NettyServerBuilder.forAddress(address)
                    .addService(new Service())
                    .build()
                    .start();
        } catch (IOException e) {
            throw BadInputException.cannotListen("the lock-step service", address, e);
        }
    }

    /** Returns the host and port, as a gRPC client takes them. */
    public String address() {
        String host = InetAddress.getLoopbackAddress().getHostAddress();
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + server.getPort();
    }

    @Override
    public void close() {
        server.shutdownNow();
    }

    private EnvironmentBatch batch(long id) {
        EnvironmentBatch batch = batches.get(id);
        if (batch == null) {
            throw new BadInputException("there is no batch " + id + ". It may have been closed.");
        }
        return batch;
    }

    private static <T> void answer(StreamObserver<T> caller, Supplier<T> work) {
        T reply;
        try {
            reply = work.get();
        } catch (BadInputException e) {
            caller.onError(
                    Status.INVALID_ARGUMENT.withDescription(e.getMessage()).asException());
            return;
        } catch (OutOfMemoryError e) {
            caller.onError(Status.RESOURCE_EXHAUSTED
                    .withDescription("Java has run out of memory. Use fewer cases or environments, or give it more with"
                            + " SONODRILL_JAVA_OPTS=-Xmx16g.")
                    .asException());
            return;
        } catch (RuntimeException e) {
            LOG.error("a call has failed", e);
            caller.onError(Status.INTERNAL.withDescription(e.toString()).asException());
            return;
        }
        caller.onNext(reply);
        caller.onCompleted();
    }

    private final class Service extends LockStepGrpc.LockStepImplBase {
        @Override
        public void open(OpenBatchRequest request, StreamObserver<Batch> caller) {
            answer(caller, () -> {
                long id = lastId.incrementAndGet();
                var batch = new EnvironmentBatch(id, tasks.of(request), request.getEnvironments());
                batches.put(id, batch);
                return batch.description();
            });
        }

        @Override
        public void reset(ResetEpisodesRequest request, StreamObserver<Transitions> caller) {
            Environments which = request.getEnvironments();
            answer(caller, () -> batch(which.getBatch()).reset(which.getIndicesList(), request.getSeedsList()));
        }

        @Override
        public void step(StepEpisodesRequest request, StreamObserver<Transitions> caller) {
            Environments which = request.getEnvironments();
            answer(caller, () -> batch(which.getBatch()).step(which.getIndicesList(), request.getActions()));
        }

        @Override
        public void observe(Environments which, StreamObserver<Transitions> caller) {
            answer(caller, () -> batch(which.getBatch()).observe(which.getIndicesList()));
        }

        @Override
        public void runController(RunControllerRequest request, StreamObserver<EpisodeResult> caller) {
            answer(caller, () -> batch(request.getBatch()).run(request.getController(), request.getSeed()));
        }

        @Override
        public void close(CloseBatchRequest request, StreamObserver<CloseBatchReply> caller) {
            answer(caller, () -> {
                EnvironmentBatch closed = batches.remove(request.getBatch());
                if (closed != null) {
                    closed.close();
                }
                return CloseBatchReply.getDefaultInstance();
            });
        }
    }
}
