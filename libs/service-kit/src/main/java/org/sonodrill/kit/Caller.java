package org.sonodrill.kit;

import io.grpc.Attributes;
import io.grpc.Context;
import io.grpc.Contexts;
import io.grpc.Metadata;
import io.grpc.ServerBuilder;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.ServerTransportFilter;
import java.util.Optional;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** A client of a service, which is one connection: two clients may hold the same certificate, or none. */
@API(status = API.Status.INTERNAL)
public final class Caller {
    private static final Attributes.Key<Caller> OF_CONNECTION = Attributes.Key.create("caller");

    /** Calls that come by no connection are all one client's. */
    private static final Context.Key<Caller> OF_CALL = Context.keyWithDefault("caller", new Caller(null));

    private final @Nullable Identity identity;
    private volatile boolean connected = true;

    private Caller(@Nullable Identity identity) {
        this.identity = identity;
    }

    /** Returns who made the call that this thread is handling. */
    public static Caller current() {
        return OF_CALL.get();
    }

    /** Is empty without TLS. */
    public Optional<Identity> identity() {
        return Optional.ofNullable(identity);
    }

    public boolean isConnected() {
        return connected;
    }

    static void trackOn(ServerBuilder<?> server) {
        server.addTransportFilter(new ServerTransportFilter() {
            @Override
            public Attributes transportReady(Attributes connection) {
                var caller = new Caller(Access.identityOn(connection).orElse(null));
                return connection.toBuilder().set(OF_CONNECTION, caller).build();
            }

            @Override
            public void transportTerminated(@Nullable Attributes connection) {
                // A connection that failed its handshake has no attributes.
                Caller caller = connection == null ? null : connection.get(OF_CONNECTION);
                if (caller != null) {
                    caller.connected = false;
                }
            }
        });
        server.intercept(new ServerInterceptor() {
            @Override
            public <Q, A> ServerCall.Listener<Q> interceptCall(
                    ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
                Context context = Context.current()
                        .withValue(OF_CALL, call.getAttributes().get(OF_CONNECTION));
                return Contexts.interceptCall(context, call, headers, next);
            }
        });
    }
}
