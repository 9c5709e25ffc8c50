package org.sonodrill.study.run;

import io.grpc.Channel;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.planning.Case;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.run.Session}
 */
@Deprecated
public record Session(Case plan, Setups setups, Map<Endpoint, Channel> channels, LiveClock clock) {
    public Session {
        channels = Map.copyOf(channels);
    }

    static Session of(org.sonodrill.operation.run.Session current) {
        var given = current.setups();
        Map<Endpoint, Channel> channels = new EnumMap<>(Endpoint.class);
        current.channels().forEach((service, channel) -> channels.put(Endpoint.of(service), channel));
        return new Session(
                current.plan(),
                new Setups(given.tracking(), given.registration(), given.procedure(), given.robot()),
                channels,
                current.clock());
    }

    public org.sonodrill.operation.run.Session current() {
        return new org.sonodrill.operation.run.Session(
                plan,
                new org.sonodrill.operation.setup.Setups(
                        setups.tracking(), setups.registration(), setups.procedure(), setups.robot()),
                channels.entrySet().stream()
                        .collect(Collectors.toMap(entry -> entry.getKey().current(), Map.Entry::getValue)),
                clock);
    }

    public Channel channel(Endpoint service) {
        return Objects.requireNonNull(channels.get(service));
    }
}
