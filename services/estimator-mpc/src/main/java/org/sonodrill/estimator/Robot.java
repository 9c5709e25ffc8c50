package org.sonodrill.estimator;

import java.util.Optional;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.CommandReply;

/** robot-gateway, as the procedure sees it. */
@FunctionalInterface
public interface Robot {
    /** Returns the reply, or nothing if there was none by the deadline of the target's frame. */
    Optional<CommandReply> command(ArmTarget target);
}
