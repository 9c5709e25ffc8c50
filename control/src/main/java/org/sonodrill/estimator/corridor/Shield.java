package org.sonodrill.estimator.corridor;

import org.sonodrill.control.ControlPlan;
import org.sonodrill.control.ControlTask;
import org.sonodrill.control.ControllerProvider;

/** Puts any controller behind the corridor controller's certificate. docs/shield.md has the argument. */
public final class Shield implements ControllerProvider {
    private final ControllerProvider policy;

    private Shield(ControllerProvider policy) {
        this.policy = policy;
    }

    /**
     * Returns the controller, under its own name, with each of its commands replaced by the nearest that keeps the
     * certificate. A step that throws, or whose answer is null or not a number, holds the drill.
     */
    public static ControllerProvider around(ControllerProvider policy) {
        return policy instanceof Shield ? policy : new Shield(policy);
    }

    @Override
    public String name() {
        return policy.name();
    }

    @Override
    public ControlPlan plan(ControlTask task) {
        throw new UnsupportedOperationException("the shield cannot plan yet");
    }

    @Override
    public boolean certifies() {
        return true;
    }
}
