package org.sonodrill.operation.run;

import io.grpc.Channel;
import java.util.Map;
import java.util.Objects;
import org.apiguardian.api.API;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.operation.setup.Setups;
import org.sonodrill.operation.wiring.Endpoint;
import org.sonodrill.planning.Case;

/** One live operation as its operator knows it. There is no way from here to the simulator. */
@API(status = API.Status.INTERNAL)
public record Session(Case plan, Setups setups, Map<Endpoint, Channel> channels, LiveClock clock) {
    public Session {
        channels = Map.copyOf(channels);
    }

    /** Returns the channel to one of the five services. */
    public Channel channel(Endpoint service) {
        return Objects.requireNonNull(channels.get(service));
    }
}
