package org.sonodrill.registration;

import io.micronaut.context.annotation.Factory;
import io.micronaut.context.annotation.Requires;
import jakarta.inject.Singleton;
import org.sonodrill.kit.HostSettings;
import org.sonodrill.kit.Service;
import org.sonodrill.kit.ServiceContext;

/** Wires registration from its settings. */
@Factory
@Requires(env = "registration")
final class RegistrationFactory {
    @Singleton
    Service service(ServiceContext context, HostSettings host) {
        return new RegistrationService(context, host.addressOf("segmentation"));
    }
}
