package org.sonodrill.segmentation;

import io.micronaut.context.annotation.Factory;
import io.micronaut.context.annotation.Requires;
import io.micronaut.context.annotation.Secondary;
import jakarta.inject.Singleton;
import org.sonodrill.kit.HostSettings;
import org.sonodrill.kit.Service;
import org.sonodrill.kit.ServiceContext;

/** Wires segmentation from its settings. */
@Factory
@Requires(env = "segmentation")
final class SegmentationFactory {
    /** Triton need not be up yet, since services may start in any order. */
    @Singleton
    @Secondary
    BoneDetector detector(ServiceContext context, DetectorSettings settings) {
        return context.own(settings.open(true));
    }

    @Singleton
    Service service(ServiceContext context, HostSettings host, BoneDetector detector) {
        return new SegmentationService(context, host.addressOf("tracking-gateway"), detector);
    }
}
