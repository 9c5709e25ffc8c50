package org.sonodrill.segmentation;

import io.grpc.stub.StreamObserver;
import java.net.InetSocketAddress;
import org.sonodrill.kit.Broadcast;
import org.sonodrill.kit.Service;
import org.sonodrill.kit.ServiceContext;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.SegmentationGrpc;
import org.sonodrill.v1.TrackedVolume;
import org.sonodrill.v1.TrackingGatewayGrpc;
import org.sonodrill.v1.WatchRequest;

/** The gRPC shell of {@link SegmentationCore}. */
public final class SegmentationService extends SegmentationGrpc.SegmentationImplBase implements Service {
    private final ServiceContext context;
    private final SegmentationCore core = new SegmentationCore(new RidgeShadowDetector());
    private final Broadcast<BoneSurface> surfaces = new Broadcast<>();

    public SegmentationService(ServiceContext context, InetSocketAddress trackingGateway) {
        this.context = context;
        var upstream = TrackingGatewayGrpc.newStub(context.channelTo(trackingGateway));
        context.process(upstream::watchVolumes, TrackedVolume::getStamp, this::accept);
    }

    @Override
    public boolean isReady() {
        return context.frames().isFlowing();
    }

    @Override
    public void watchSurfaces(WatchRequest request, StreamObserver<BoneSurface> response) {
        surfaces.add(response);
    }

    private void accept(TrackedVolume volume) {
        BoneSurface surface = core.segment(volume);
        if (context.frames().isFresh(volume.getStamp())) {
            surfaces.publish(surface.toBuilder()
                    .setStamp(context.leaving(volume.getStamp()))
                    .build());
            context.frames().passed(volume.getStamp());
        }
    }
}
