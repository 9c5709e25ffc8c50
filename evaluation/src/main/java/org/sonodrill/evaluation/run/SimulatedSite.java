package org.sonodrill.evaluation.run;

import java.util.function.Supplier;
import org.apiguardian.api.API;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.fri.Dialect;
import org.sonodrill.kit.Credentials;
import org.sonodrill.operation.wiring.Addresses;
import org.sonodrill.operation.wiring.Services;
import org.sonodrill.operation.wiring.Site;
import org.sonodrill.segmentation.BoneDetector;

/** Services that work with simulated devices. Those in this process can be given faults. */
@API(status = API.Status.INTERNAL)
public final class SimulatedSite implements AutoCloseable {
    private final Site site;
    private final ServiceFaultInjector injector;

    private SimulatedSite(Site site, ServiceFaultInjector injector) {
        this.site = site;
        this.injector = injector;
    }

    /** Uses services that are running already, on a clock of the same rate. The credentials are the operator's. */
    public static SimulatedSite at(Addresses addresses, Credentials credentials, LiveClock clock) {
        return new SimulatedSite(Site.at(addresses, credentials, clock), new ServiceFaultInjector(clock));
    }

    /** Runs the services in this process, on free ports of the loopback interface. */
    public static SimulatedSite own(Dialect dialect, Supplier<BoneDetector> detector, LiveClock clock) {
        return own(new Services(Addresses.anyFreePorts(), dialect, detector, clock));
    }

    /** As the other {@code own}, at given addresses. */
    public static SimulatedSite own(Services services) {
        var injector = new ServiceFaultInjector(services.clock());
        var fallible = new Services(
                services.at(),
                services.dialect(),
                () -> injector.onServer(services.detector().get()),
                services.clock());
        return new SimulatedSite(Site.own(fallible, injector.solverClock()), injector);
    }

    public Site site() {
        return site;
    }

    ServiceFaultInjector injector() {
        return injector;
    }

    @Override
    public void close() {
        site.close();
    }
}
