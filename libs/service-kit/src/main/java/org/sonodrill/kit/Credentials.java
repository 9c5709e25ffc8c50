package org.sonodrill.kit;

import io.grpc.netty.GrpcSslContexts;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Optional;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;

/** What a process proves its identity with, and whom it trusts. With none, it stays on the loopback interface. */
public final class Credentials {
    public static final Credentials NONE = new Credentials(null);

    private final @Nullable KeyFolder keys;

    private Credentials(@Nullable KeyFolder keys) {
        this.keys = keys;
    }

    /** Reads a folder with ca.crt, tls.crt and tls.key. Throws BadInputException if no peer would accept them. */
    public static Credentials read(Path folder) {
        return new Credentials(KeyFolder.read(folder));
    }

    /** As the other {@code read}, and they must be those of the given identity. */
    public static Credentials read(Path folder, Identity expected) {
        return new Credentials(KeyFolder.read(folder).of(expected));
    }

    /** Returns the TLS with which to listen, or empty for none. Throws BadInputException for none off loopback. */
    Optional<SslContext> toListen(String who, InetSocketAddress address) {
        requireFitFor(who + " would listen on", address, "--tls");
        if (keys == null) {
            return Optional.empty();
        }
        return Optional.of(
                build(SslContextBuilder.forServer(keys.key(), keys.chain()).clientAuth(ClientAuth.REQUIRE), keys));
    }

    /** Returns the TLS with which to call, or empty for none. Throws BadInputException for none off loopback. */
    Optional<SslContext> toCall(Identity server, InetSocketAddress address) {
        requireFitFor(server + " is at", address, server == Identity.TRITON ? "--triton-tls" : "--tls");
        if (keys == null) {
            return Optional.empty();
        }
        return Optional.of(build(SslContextBuilder.forClient().keyManager(keys.key(), keys.chain()), keys));
    }

    private static SslContext build(SslContextBuilder builder, KeyFolder keys) {
        CipherWarmUp.begin();
        try {
            return GrpcSslContexts.configure(builder, SslProvider.JDK)
                    .trustManager(keys.authorities())
                    .protocols("TLSv1.3")
                    .build();
        } catch (SSLException e) {
            throw new BadInputException(keys.folder(), "cannot be used for TLS: " + e.getMessage(), e);
        }
    }

    void requireFitFor(String what, InetSocketAddress address, String option) {
        if (keys == null && !isLoopback(address)) {
            throw new BadInputException(what + " " + address.getHostString() + ", which is not loopback, so it needs"
                    + " mutual TLS. Make certificates with 'sonodrill certs', and add " + option + " FOLDER.");
        }
    }

    /** Looks no name up: what a name means can change after the check. */
    private static boolean isLoopback(InetSocketAddress address) {
        InetAddress literal = address.isUnresolved()
                ? NetUtil.createInetAddressFromIpAddressString(address.getHostString())
                : address.getAddress();
        return literal == null ? address.getHostString().equalsIgnoreCase("localhost") : literal.isLoopbackAddress();
    }
}
