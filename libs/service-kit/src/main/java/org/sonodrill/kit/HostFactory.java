package org.sonodrill.kit;

import io.micronaut.context.annotation.Factory;
import io.micronaut.context.annotation.Secondary;
import jakarta.inject.Singleton;
import org.sonodrill.clock.LiveClock;

/** What every service needs. Services that share a process are handed its clock and credentials instead. */
@Factory
final class HostFactory {
    @Singleton
    @Secondary
    LiveClock clock(HostSettings settings) {
        return new LiveClock(settings.clockRate());
    }

    @Singleton
    @Secondary
    Credentials credentials(HostSettings settings, Identity service) {
        return settings.tls() == null ? Credentials.NONE : Credentials.read(settings.tls(), service);
    }

    @Singleton
    ServiceContext context(Identity service, LiveClock clock, Credentials credentials) {
        return new ServiceContext(service.toString(), clock, credentials);
    }
}
