package org.sonodrill.study.run;

import java.util.function.Supplier;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.evaluation.run.SimulatedSite;
import org.sonodrill.fri.Dialect;
import org.sonodrill.kit.Credentials;
import org.sonodrill.kit.Peer;
import org.sonodrill.segmentation.BoneDetector;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.wiring.Site}
 */
@Deprecated
public final class Site implements Switchboard, AutoCloseable {
    private final SimulatedSite current;

    private Site(SimulatedSite current) {
        this.current = current;
    }

    public static Site at(Addresses addresses, Credentials credentials, LiveClock clock) {
        return new Site(SimulatedSite.at(addresses.current, credentials, clock));
    }

    public static Site own(Dialect dialect, Supplier<BoneDetector> detector, LiveClock clock) {
        return new Site(SimulatedSite.own(dialect, detector, clock));
    }

    public static Site own(Services services) {
        return new Site(SimulatedSite.own(services.current()));
    }

    public SimulatedSite current() {
        return current;
    }

    public void start() {
        current.site().start();
    }

    @Override
    public void restart(Endpoint service) {
        current.site().restart(service.current());
    }

    @Override
    public void kill(Endpoint service) {
        current.site().kill(service.current());
    }

    public Peer connect(Endpoint service) {
        return current.site().connect(service.current());
    }

    @Override
    public void close() {
        current.close();
    }
}
