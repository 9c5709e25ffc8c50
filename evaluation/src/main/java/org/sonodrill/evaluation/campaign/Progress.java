package org.sonodrill.evaluation.campaign;

import org.apiguardian.api.API;

/** Is told, on any thread, how far a campaign has come. */
@FunctionalInterface
@API(status = API.Status.INTERNAL)
public interface Progress {
    void show(String phase, int done, int total);
}
