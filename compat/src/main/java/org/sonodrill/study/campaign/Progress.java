package org.sonodrill.study.campaign;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.evaluation.campaign.Progress}
 */
@Deprecated
@FunctionalInterface
public interface Progress {
    void show(String phase, int done, int total);
}
