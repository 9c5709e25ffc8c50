package org.sonodrill.study.run;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.run.Attendant}
 */
@Deprecated
public interface Attendant {
    void join(Session session);

    default void cleared() {}

    void leave();
}
