package org.sonodrill.tracking;

import java.util.Comparator;
import java.util.EnumMap;
import java.util.Map;
import java.util.stream.Stream;
import org.sonodrill.v1.DeviceFault;
import org.sonodrill.v1.DeviceFaultKind;
import org.sonodrill.v1.DeviceFaults;

/** Ranks what is wrong, and remembers since when. */
final class ActiveFaults {
    private Map<DeviceFaultKind, Long> since = new EnumMap<>(DeviceFaultKind.class);

    DeviceFaults update(Stream<Fault> faults, long nowNanos) {
        Map<DeviceFaultKind, Long> lasting = new EnumMap<>(DeviceFaultKind.class);
        DeviceFaults.Builder message = DeviceFaults.newBuilder();
        for (Fault fault :
                faults.distinct().sorted(Comparator.comparing(Fault::kind)).toList()) {
            long sinceNanos = since.getOrDefault(fault.kind(), nowNanos);
            lasting.put(fault.kind(), sinceNanos);
            message.addFaults(DeviceFault.newBuilder()
                    .setKind(fault.kind())
                    .setReason(fault.words())
                    .setDropCause(fault.dropCause())
                    .setSinceNs(sinceNanos));
        }
        since = lasting;
        return message.build();
    }
}
