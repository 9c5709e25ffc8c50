package org.sonodrill.estimator;

import java.util.Optional;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.Lease;
import org.sonodrill.v1.RobotHoldRequest;
import org.sonodrill.v1.RobotStatus;

/** robot-gateway, as the procedure sees it. Each call returns the reply, or nothing if none came in time. */
public interface Robot {
    /** A gateway that never answers. */
    Robot ABSENT = new Robot() {
        @Override
        public Optional<CommandReply> command(ArmTarget target) {
            return Optional.empty();
        }

        @Override
        public Optional<RobotStatus> hold(RobotHoldRequest request) {
            return Optional.empty();
        }

        @Override
        public Optional<CommandReply> resume(Lease lease) {
            return Optional.empty();
        }

        @Override
        public Optional<CommandReply> release(Lease lease) {
            return Optional.empty();
        }
    };

    /** The time is that of the target's frame. */
    Optional<CommandReply> command(ArmTarget target);

    Optional<RobotStatus> hold(RobotHoldRequest request);

    Optional<CommandReply> resume(Lease lease);

    Optional<CommandReply> release(Lease lease);
}
