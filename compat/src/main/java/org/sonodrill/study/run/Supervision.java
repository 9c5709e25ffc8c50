package org.sonodrill.study.run;

import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.sonodrill.v1.ProcedureStatus;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.run.Supervision}
 */
@Deprecated
public final class Supervision {
    final org.sonodrill.operation.run.Supervision current;

    public Supervision(Consumer<ProcedureStatus> watcher) {
        current = new org.sonodrill.operation.run.Supervision(watcher);
    }

    public Supervision with(Attendant attendant) {
        current.with(new org.sonodrill.operation.run.Attendant() {
            @Override
            public void join(org.sonodrill.operation.run.Session session) {
                attendant.join(Session.of(session));
            }

            @Override
            public void cleared() {
                attendant.cleared();
            }

            @Override
            public void leave() {
                attendant.leave();
            }
        });
        return this;
    }

    public Supervision attended(boolean byAPerson) {
        current.attended(byAPerson);
        return this;
    }

    public Supervision startingWhen(BooleanSupplier personSaysStart) {
        current.startingWhen(personSaysStart);
        return this;
    }

    public Supervision abandoning(boolean anEarlierOperation) {
        current.abandoning(anEarlierOperation);
        return this;
    }

    public void stop(String reason) {
        current.stop(reason);
    }

    public ProcedureStatus latest() {
        return current.latest();
    }
}
