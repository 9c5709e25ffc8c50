package org.sonodrill.control.python;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.sonodrill.control.ControlPlan;
import org.sonodrill.control.ControlTask;
import org.sonodrill.control.ControllerProvider;
import org.sonodrill.control.Decision;
import org.sonodrill.control.DrillController;
import org.sonodrill.estimator.corridor.Shield;
import org.sonodrill.plugins.PythonFailure;
import org.sonodrill.plugins.PythonFile;
import org.sonodrill.plugins.Worker;

/** A controller in a Python file. A thread runs one operation at a time, and has a process of its own for it. */
public final class PythonControllerProvider implements ControllerProvider {
    public static final String KIND = "controller";

    private final PythonFile file;
    private final boolean shielded;
    private final Map<Thread, Worker> lent = new HashMap<>();

    private PythonControllerProvider(PythonFile file, boolean shielded) {
        this.file = file;
        this.shielded = shielded;
    }

    public static ControllerProvider of(PythonFile file, boolean shielded) {
        var bare = new PythonControllerProvider(file, shielded);
        return shielded ? Shield.around(bare) : bare;
    }

    @Override
    public String name() {
        return file.name();
    }

    @Override
    public ControlPlan plan(ControlTask task) {
        return (first, solverClock) -> {
            var controller = new PythonController(file, workerOfThisThread(), task, first, solverClock);
            return shielded ? controller : holdingOnFailure(controller);
        };
    }

    /** The shield answers a step that throws with a hold, but the procedure would abort. */
    private static DrillController holdingOnFailure(DrillController controller) {
        return (seen, order) -> {
            try {
                return controller.step(seen, order);
            } catch (PythonFailure e) {
                return new Decision.Doubt(e.toString(), null);
            }
        };
    }

    /** It keeps its own time as a solver does, and by the same clock. */
    @Override
    public boolean hasSolver() {
        return true;
    }

    /** Nobody tells a controller that its operation is over, but the next on its thread shows it. */
    private synchronized Worker workerOfThisThread() {
        Thread asking = Thread.currentThread();
        for (Thread thread : lent.keySet().toArray(Thread[]::new)) {
            if (thread.equals(asking) || !thread.isAlive()) {
                file.giveBack(Objects.requireNonNull(lent.remove(thread)));
            }
        }
        Worker worker = file.borrow(any -> true);
        lent.put(asking, worker);
        return worker;
    }
}
