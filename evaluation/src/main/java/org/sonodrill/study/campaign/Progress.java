package org.sonodrill.study.campaign;

/** Is told, on any thread, how far a campaign has come. */
@FunctionalInterface
public interface Progress {
    void show(String phase, int done, int total);
}
