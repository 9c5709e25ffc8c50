package example;

import org.sonodrill.control.ControlPlan;
import org.sonodrill.control.ControlTask;
import org.sonodrill.control.ControllerProvider;

/** Makes {@link PdController} known to Sonodrill. It certifies nothing, so its plan only has to start it. */
public final class PdProvider implements ControllerProvider {
    @Override
    public String name() {
        return "example-pd";
    }

    @Override
    public ControlPlan plan(ControlTask task) {
        return (first, solverClock) -> new PdController(task, first);
    }
}
