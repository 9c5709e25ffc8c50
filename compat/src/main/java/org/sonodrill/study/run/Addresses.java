package org.sonodrill.study.run;

import java.net.InetSocketAddress;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.wiring.Addresses}
 */
@Deprecated
public final class Addresses {
    final org.sonodrill.operation.wiring.Addresses current;

    private Addresses(org.sonodrill.operation.wiring.Addresses current) {
        this.current = current;
    }

    public static Addresses defaults() {
        return new Addresses(org.sonodrill.operation.wiring.Addresses.defaults());
    }

    public static Addresses anyFreePorts() {
        return new Addresses(org.sonodrill.operation.wiring.Addresses.anyFreePorts());
    }

    public void set(Endpoint endpoint, InetSocketAddress address) {
        current.set(endpoint.current(), address);
    }

    public InetSocketAddress of(Endpoint endpoint) {
        return current.of(endpoint.current());
    }

    public void setPeer(Endpoint arm, String host) {
        current.setPeer(arm.current(), host);
    }

    public String describe(Endpoint endpoint) {
        return current.describe(endpoint.current());
    }

    public void listenOn(String host) {
        current.listenOn(host);
    }

    public InetSocketAddress listening(int port) {
        return current.listening(port);
    }
}
