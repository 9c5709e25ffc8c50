package org.sonodrill.study.run;

import java.net.InetSocketAddress;
import java.util.function.Consumer;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.slicer.SlicerAttendant}
 */
@Deprecated
public final class SlicerAttendant implements Attendant {
    private final org.sonodrill.operation.slicer.SlicerAttendant current;

    public SlicerAttendant(InetSocketAddress listen, Consumer<String> say) {
        current = new org.sonodrill.operation.slicer.SlicerAttendant(listen, say);
    }

    @Override
    public void join(Session session) {
        current.join(session.current());
    }

    @Override
    public void leave() {
        current.leave();
    }
}
