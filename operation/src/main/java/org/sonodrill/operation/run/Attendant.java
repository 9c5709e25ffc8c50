package org.sonodrill.operation.run;

import org.apiguardian.api.API;

/** Something that accompanies a live operation as a client of the services: a page, a recorder, a viewer. */
@API(status = API.Status.INTERNAL)
public interface Attendant {
    /** Called once all services answer, and before any is prepared. It may throw, and then nothing moves. */
    void join(Session session);

    /** Called when the services are prepared and every check has passed. Nothing may be started before. */
    default void cleared() {}

    /** Called once after a successful {@link #join}, however the operation ends, while the channels are still open. */
    void leave();
}
