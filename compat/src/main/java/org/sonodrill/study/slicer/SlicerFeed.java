package org.sonodrill.study.slicer;

import io.grpc.Channel;
import java.net.InetSocketAddress;
import org.sonodrill.planning.Case;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.slicer.SlicerFeed}
 */
@Deprecated
public final class SlicerFeed implements AutoCloseable {
    private final org.sonodrill.operation.slicer.SlicerFeed current;

    private SlicerFeed(org.sonodrill.operation.slicer.SlicerFeed current) {
        this.current = current;
    }

    public static SlicerFeed start(InetSocketAddress listen, Case plan, Channel registration) {
        return new SlicerFeed(org.sonodrill.operation.slicer.SlicerFeed.start(listen, plan, registration));
    }

    public InetSocketAddress address() {
        return current.address();
    }

    @Override
    public void close() {
        current.close();
    }
}
