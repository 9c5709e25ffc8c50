package org.sonodrill.evaluation.run;

import java.util.EnumSet;
import java.util.Set;
import org.sonodrill.operation.wiring.Endpoint;
import org.sonodrill.operation.wiring.Switchboard;
import org.sonodrill.simulator.fault.FaultKind;
import org.sonodrill.simulator.fault.FaultSchedule;

/** Kills and restarts services when a schedule says so. */
final class ServiceKiller {
    private final FaultSchedule faults;
    private final Switchboard switchboard;
    private final Set<Endpoint> dead = EnumSet.noneOf(Endpoint.class);

    ServiceKiller(FaultSchedule faults, Switchboard switchboard) {
        this.faults = faults;
        this.switchboard = switchboard;
    }

    void check(long nowNanos) {
        for (Endpoint service : Endpoint.SERVICES) {
            if (faults.isPresent(deathOf(service), nowNanos)) {
                if (dead.add(service)) {
                    switchboard.kill(service);
                }
            } else if (dead.remove(service)) {
                switchboard.restart(service);
            }
        }
    }

    private static FaultKind deathOf(Endpoint service) {
        return switch (service) {
            case TRACKING_GATEWAY -> FaultKind.TRACKING_GATEWAY_DEAD;
            case SEGMENTATION -> FaultKind.SEGMENTATION_DEAD;
            case REGISTRATION -> FaultKind.REGISTRATION_DEAD;
            case ESTIMATOR_MPC -> FaultKind.ESTIMATOR_MPC_DEAD;
            case ROBOT_GATEWAY -> FaultKind.ROBOT_GATEWAY_DEAD;
            default -> throw new IllegalArgumentException(service + " is not a service");
        };
    }
}
