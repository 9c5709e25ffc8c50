package org.sonodrill.robot;

import io.micronaut.context.annotation.ConfigurationProperties;
import io.micronaut.context.annotation.Factory;
import io.micronaut.context.annotation.Requires;
import jakarta.inject.Singleton;
import org.sonodrill.fri.Dialect;
import org.sonodrill.kit.HostSettings;
import org.sonodrill.kit.Service;
import org.sonodrill.kit.ServiceContext;

/** Wires robot-gateway from its settings. */
@Factory
@Requires(env = "robot-gateway")
final class RobotGatewayFactory {
    /** A peer is the only host from which an arm's datagrams are taken. */
    @ConfigurationProperties(HostSettings.PREFIX)
    record ArmSettings(Dialect fri, String drillArmPeer, String probeArmPeer) {}

    @Singleton
    Service service(ServiceContext context, HostSettings host, ArmSettings arms) {
        return new RobotGatewayService(
                context,
                arms.fri(),
                host.listeningAs("drill-arm"),
                arms.drillArmPeer(),
                host.listeningAs("probe-arm"),
                arms.probeArmPeer(),
                host.addressOf("tracking-gateway"));
    }
}
