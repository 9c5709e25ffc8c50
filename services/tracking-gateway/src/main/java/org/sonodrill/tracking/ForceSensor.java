package org.sonodrill.tracking;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.messages.Messages;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.openigtlink.IgtlMessage.Sensor;
import org.sonodrill.v1.Wrench;

/** Joins a force and a torque of one instant, which come as two messages because a message has one unit. */
final class ForceSensor {
    private record Reading(long nanos, Vec3 value) {}

    private final DeviceName forceName;
    private final DeviceName torqueName;
    private final Consumer<Wrench> wrenches;
    private @Nullable Reading force;
    private @Nullable Reading torque;
    private long lastSentNanos;

    ForceSensor(DeviceName forceName, DeviceName torqueName, Consumer<Wrench> wrenches) {
        this.forceName = forceName;
        this.torqueName = torqueName;
        this.wrenches = wrenches;
    }

    /** Returns whether the message was a valid reading of this sensor. */
    boolean accept(IgtlMessage message, long nowNanos) {
        if (!(message instanceof Sensor sensor)
                || sensor.values().size() != 3
                || !sensor.values().stream().allMatch(Double::isFinite)
                || !Timestamps.isPlausible(sensor.timestampNanos(), nowNanos)) {
            return false;
        }
        List<Double> v = sensor.values();
        var reading = new Reading(sensor.timestampNanos(), new Vec3(v.get(0), v.get(1), v.get(2)));
        if (forceName.matches(sensor.deviceName()) && sensor.unit() == Sensor.NEWTON) {
            force = reading;
        } else if (torqueName.matches(sensor.deviceName()) && sensor.unit() == Sensor.NEWTON_METRE) {
            torque = reading;
        } else {
            return false;
        }
        if (force != null && torque != null && force.nanos == torque.nanos && force.nanos > lastSentNanos) {
            lastSentNanos = force.nanos;
            wrenches.accept(Wrench.newBuilder()
                    .setAcquiredNs(force.nanos)
                    .setForceN(Messages.message(force.value))
                    .setTorqueNm(Messages.message(torque.value))
                    .build());
        }
        return true;
    }
}
