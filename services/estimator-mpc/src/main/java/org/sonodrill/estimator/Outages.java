package org.sonodrill.estimator;

import java.util.Locale;
import org.apiguardian.api.API;
import org.sonodrill.v1.Outage;
import org.sonodrill.v1.Outage.Peer;

/** Outages, with the peer both typed and named. */
@API(status = API.Status.INTERNAL)
public final class Outages {
    private Outages() {}

    public static Outage of(Peer peer) {
        return Outage.newBuilder().setPeer(peer).setService(nameOf(peer)).build();
    }

    /** The first recordings, and programs of their time, give only the name. */
    static Peer peerOf(Outage outage) {
        for (Peer peer : Peer.values()) {
            if (outage.getPeerValue() == 0 && nameOf(peer).equals(outage.getService())) {
                return peer;
            }
        }
        return outage.getPeer();
    }

    static String nameOf(Peer peer) {
        return peer.name().replace("PEER_", "").replace('_', '-').toLowerCase(Locale.ROOT);
    }
}
