package org.sonodrill.kit;

import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Exception;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** A watcher may leave in the middle of a message. grpc-java would log that as a warning, with a stack trace. */
final class DisconnectLogFilter {
    /** Held, since a logger that is collected loses its filter. */
    static final Logger SERVER_LOG = Logger.getLogger("io.grpc.netty.NettyServerHandler");

    private DisconnectLogFilter() {}

    static void keepOutOfTheLog() {
        SERVER_LOG.setFilter(entry -> !isHangUp(entry));
    }

    private static boolean isHangUp(LogRecord entry) {
        return entry.getThrown() instanceof Http2Exception.StreamException e && e.error() == Http2Error.STREAM_CLOSED;
    }
}
