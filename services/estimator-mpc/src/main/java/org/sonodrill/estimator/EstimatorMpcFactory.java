package org.sonodrill.estimator;

import io.micronaut.context.annotation.Factory;
import io.micronaut.context.annotation.Requires;
import jakarta.inject.Singleton;
import org.jspecify.annotations.Nullable;
import org.sonodrill.kit.HostSettings;
import org.sonodrill.kit.Service;
import org.sonodrill.kit.ServiceContext;

/** Wires estimator-mpc from its settings. */
@Factory
@Requires(env = "estimator-mpc")
final class EstimatorMpcFactory {
    @Singleton
    Service service(ServiceContext context, HostSettings host, @Nullable SolverClock own) {
        return new EstimatorMpcService(
                context,
                context.clock(),
                own == null ? context.clock() : own.clock(),
                host.addressOf("tracking-gateway"),
                host.addressOf("registration"),
                host.addressOf("robot-gateway"));
    }
}
