package org.sonodrill.tracking;

import java.util.Comparator;
import java.util.EnumMap;
import java.util.Map;
import java.util.stream.Stream;
import org.sonodrill.v1.DeviceFault;
import org.sonodrill.v1.DeviceFaultKind;
import org.sonodrill.v1.DeviceFaults;

/** Ranks what is wrong, and remembers since when. */
final class FaultBoard {
    private Map<DeviceFaultKind, Long> since = new EnumMap<>(DeviceFaultKind.class);

    DeviceFaults post(Stream<Trouble> troubles, long nowNanos) {
        Map<DeviceFaultKind, Long> lasting = new EnumMap<>(DeviceFaultKind.class);
        DeviceFaults.Builder faults = DeviceFaults.newBuilder();
        for (Trouble trouble :
                troubles.distinct().sorted(Comparator.comparing(Trouble::kind)).toList()) {
            long sinceNanos = since.getOrDefault(trouble.kind(), nowNanos);
            lasting.put(trouble.kind(), sinceNanos);
            faults.addFaults(DeviceFault.newBuilder()
                    .setKind(trouble.kind())
                    .setReason(trouble.words())
                    .setSinceNs(sinceNanos));
        }
        since = lasting;
        return faults.build();
    }
}
