package org.sonodrill.registration;

import io.grpc.stub.StreamObserver;
import java.net.InetSocketAddress;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.sonodrill.kit.Broadcast;
import org.sonodrill.kit.Calls;
import org.sonodrill.kit.Service;
import org.sonodrill.kit.ServiceContext;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.PrepareReply;
import org.sonodrill.v1.RegistrationEvent;
import org.sonodrill.v1.RegistrationGrpc;
import org.sonodrill.v1.RegistrationSetup;
import org.sonodrill.v1.SearchReply;
import org.sonodrill.v1.SearchRequest;
import org.sonodrill.v1.SegmentationGrpc;
import org.sonodrill.v1.WatchRequest;

/** The gRPC shell of {@link RegistrationCore}. */
public final class RegistrationService extends RegistrationGrpc.RegistrationImplBase implements Service {
    private static final long NEVER = Long.MAX_VALUE;

    private final ServiceContext context;
    private final Broadcast<Measurement> measurements = new Broadcast<>();
    private final FitMetrics fits;
    private volatile @Nullable RegistrationCore core;

    /** Frames acquired from this instant on start a search. */
    private final AtomicLong searchFromNanos = new AtomicLong(NEVER);

    public RegistrationService(ServiceContext context, InetSocketAddress segmentation) {
        this.context = context;
        fits = new FitMetrics(context.registry());
        var upstream = SegmentationGrpc.newStub(context.channelTo(segmentation));
        context.process(upstream::watchSurfaces, BoneSurface::getStamp, this::accept);
    }

    @Override
    public boolean isReady() {
        return context.frames().isFlowing();
    }

    @Override
    public void prepare(RegistrationSetup setup, StreamObserver<PrepareReply> response) {
        context.prepare(response, () -> {
            var next = new RegistrationCore(setup);
            synchronized (this) {
                core = next;
                context.events()
                        .publish(event -> event.setRegistration(RegistrationEvent.newBuilder()
                                .setPrepare(setup)
                                .setFitRevision(RegistrationCore.FIT_REVISION)));
            }
        });
    }

    @Override
    public void search(SearchRequest request, StreamObserver<SearchReply> response) {
        Calls.answer(response, () -> {
            if (core == null) {
                throw new IllegalStateException("no operation has been prepared");
            }
            searchFromNanos.set(context.clock().nowNanos());
            return SearchReply.getDefaultInstance();
        });
    }

    @Override
    public void watchMeasurements(WatchRequest request, StreamObserver<Measurement> response) {
        measurements.add(response);
    }

    private void accept(BoneSurface surface) {
        RegistrationCore prepared = core;
        if (prepared == null) {
            context.frames().drop("unprepared");
            return;
        }
        long from = searchFromNanos.get();
        boolean search = surface.getStamp().getAcquiredNs() >= from && searchFromNanos.compareAndSet(from, NEVER);
        if (search) {
            prepared.forgetPose();
        }
        Measurement measurement = prepared.measure(surface);
        passOn(measurement);
        fits.count(measurement);
        synchronized (this) {
            // A replay would feed a frame of the last operation to the next one's core.
            if (prepared == core) {
                context.events()
                        .publish(event -> event.setRegistration(RegistrationEvent.newBuilder()
                                .setSearch(search)
                                .setSurface(surface)
                                .setMeasurement(measurement)));
            }
        }
    }

    private void passOn(Measurement measurement) {
        boolean fresh = context.frames().isFresh(measurement.getStamp());
        if (measurement.hasAccepted()) {
            if (!fresh) {
                return;
            }
            context.frames().passed(measurement.getStamp());
        }
        // A rejection goes on even when it is late: it moves nothing, and the operator needs its reason.
        measurements.publish(measurement.toBuilder()
                .setStamp(context.leaving(measurement.getStamp()))
                .build());
    }
}
