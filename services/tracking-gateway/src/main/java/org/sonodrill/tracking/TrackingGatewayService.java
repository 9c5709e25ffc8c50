package org.sonodrill.tracking;

import io.grpc.stub.StreamObserver;
import io.prometheus.metrics.core.metrics.Counter;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.sonodrill.kit.Broadcast;
import org.sonodrill.kit.Calls;
import org.sonodrill.kit.Service;
import org.sonodrill.kit.ServiceContext;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.v1.PrepareReply;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.TrackingGatewayGrpc;
import org.sonodrill.v1.TrackingSetup;
import org.sonodrill.v1.TrackingStatus;
import org.sonodrill.v1.TrackingStatusRequest;
import org.sonodrill.v1.WatchRequest;
import org.sonodrill.v1.Wrench;

/** The gRPC and OpenIGTLink shell of {@link TrackingCore}. Its monitor guards the core. */
public final class TrackingGatewayService extends TrackingGatewayGrpc.TrackingGatewayImplBase implements Service {
    private final ServiceContext context;
    private final Broadcast<TrackedVolume> volumes = new Broadcast<>();
    private final Broadcast<Wrench> wrenches = new Broadcast<>();
    private final List<DeviceLink> links = new ArrayList<>();
    private final TrackingCore core;

    /** Connects to each server. Any of them may send any of the volumes, poses and forces. */
    public TrackingGatewayService(ServiceContext context, List<InetSocketAddress> servers) {
        this.context = context;
        core = new TrackingCore(
                context.clock(),
                this::publish,
                wrenches::publish,
                drop -> context.frames().drop(drop.label()));
        Counter failures = Counter.builder()
                .name("sonodrill_device_link_failures_total")
                .help("Connections to an OpenIGTLink server that failed or ended.")
                .labelNames("server", "kind")
                .register(context.registry());
        for (InetSocketAddress server : servers.stream().distinct().toList()) {
            String name = DeviceLink.nameOf(server);
            links.add(context.own(new DeviceLink(
                    server,
                    context.clock(),
                    this::accept,
                    kind -> failures.labelValues(name, kind).inc())));
        }
        links.forEach(DeviceLink::start);
    }

    @Override
    public boolean isReady() {
        return context.frames().isFlowing();
    }

    @Override
    public synchronized void prepare(TrackingSetup setup, StreamObserver<PrepareReply> response) {
        Calls.answer(response, () -> {
            core.prepare(setup);
            return PrepareReply.getDefaultInstance();
        });
    }

    @Override
    public synchronized void getStatus(TrackingStatusRequest request, StreamObserver<TrackingStatus> response) {
        Calls.answer(
                response,
                () -> TrackingStatus.newBuilder()
                        .setProblem(links.stream()
                                .map(DeviceLink::problem)
                                .filter(problem -> !problem.isEmpty())
                                .findFirst()
                                .orElse(core.problem()))
                        .putAllDropped(core.dropped())
                        .build());
    }

    @Override
    public void watchVolumes(WatchRequest request, StreamObserver<TrackedVolume> response) {
        volumes.add(response);
    }

    @Override
    public void watchWrench(WatchRequest request, StreamObserver<Wrench> response) {
        wrenches.add(response);
    }

    private synchronized void accept(IgtlMessage message) {
        core.accept(message);
    }

    private void publish(TrackedVolume volume) {
        volumes.publish(
                volume.toBuilder().setStamp(context.leaving(volume.getStamp())).build());
        context.frames().passed(volume.getStamp());
    }
}
