package org.sonodrill.operation.slicer;

import java.net.InetSocketAddress;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.operation.run.Attendant;
import org.sonodrill.operation.run.Session;
import org.sonodrill.operation.wiring.Endpoint;

/** Serves a live operation to 3D Slicer for as long as it lasts. */
@API(status = API.Status.INTERNAL)
public final class SlicerAttendant implements Attendant {
    private final InetSocketAddress listen;
    private final Consumer<String> say;
    private @Nullable SlicerFeed feed;

    public SlicerAttendant(InetSocketAddress listen, Consumer<String> say) {
        this.listen = listen;
        this.say = say;
    }

    @Override
    public void join(Session session) {
        feed = SlicerFeed.start(listen, session.plan(), session.channel(Endpoint.REGISTRATION));
        InetSocketAddress address = feed.address();
        say.accept("For 3D Slicer: OpenIGTLink on " + listen.getHostString() + ":" + address.getPort());
        if (!address.getAddress().isLoopbackAddress()) {
            say.accept("warning: anyone who can reach that address can see the patient's vertebra and the plan.");
        }
    }

    @Override
    public void leave() {
        if (feed != null) {
            feed.close();
        }
    }
}
