package org.sonodrill.operation.wiring;

import org.apiguardian.api.API;

/** Whoever runs the services, and so can end one and start it again. */
@API(status = API.Status.INTERNAL)
public interface Switchboard {
    /** Ends a service with no word to it or to the others. */
    void kill(Endpoint service);

    /** Starts it anew, knowing nothing of the operation. It need not be up when this returns. */
    void restart(Endpoint service);
}
