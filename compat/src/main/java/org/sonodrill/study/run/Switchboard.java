package org.sonodrill.study.run;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.wiring.Switchboard}
 */
@Deprecated
public interface Switchboard {
    void kill(Endpoint service);

    void restart(Endpoint service);
}
