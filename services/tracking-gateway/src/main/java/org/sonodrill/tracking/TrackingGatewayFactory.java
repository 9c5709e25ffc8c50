package org.sonodrill.tracking;

import io.micronaut.context.annotation.Factory;
import io.micronaut.context.annotation.Requires;
import jakarta.inject.Singleton;
import java.util.List;
import org.sonodrill.kit.HostSettings;
import org.sonodrill.kit.Service;
import org.sonodrill.kit.ServiceContext;

/** Wires tracking-gateway from its settings. */
@Factory
@Requires(env = "tracking-gateway")
final class TrackingGatewayFactory {
    @Singleton
    Service service(ServiceContext context, HostSettings host) {
        return new TrackingGatewayService(context, List.of(host.addressOf("scanner"), host.addressOf("tracker")));
    }
}
