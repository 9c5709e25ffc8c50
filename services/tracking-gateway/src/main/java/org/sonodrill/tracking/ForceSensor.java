package org.sonodrill.tracking;

import static org.sonodrill.v1.DeviceFaultKind.DEVICE_FAULT_KIND_FORCE_LOST;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.Timings;
import org.sonodrill.messages.Messages;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.openigtlink.IgtlMessage.Sensor;
import org.sonodrill.v1.DeviceReport;
import org.sonodrill.v1.TrackingSetup;
import org.sonodrill.v1.Wrench;

/** Joins a force and a torque of one instant, which come as two messages because a message has one unit. */
final class ForceSensor {
    private static final long SILENCE_NANOS = Timings.FORCE_TIMEOUT.toNanos();

    private record Reading(long nanos, Vec3 value) {}

    private final DeviceName forceName;
    private final DeviceName torqueName;
    private final DeviceClock clock;
    private final Consumer<Wrench> wrenches;
    private @Nullable Reading force;
    private @Nullable Reading torque;
    private long lastSentNanos;
    private long lastSentAtNanos;

    ForceSensor(TrackingSetup setup, DeviceClock clock, Consumer<Wrench> wrenches) {
        forceName = DeviceName.of(setup.getForceName());
        torqueName = DeviceName.of(setup.getTorqueName());
        this.clock = clock;
        this.wrenches = wrenches;
    }

    /** Returns whether the message was a valid reading of this sensor. */
    boolean accept(IgtlMessage message, long nowNanos) {
        if (!(message instanceof Sensor sensor)
                || sensor.values().size() != 3
                || !sensor.values().stream().allMatch(Double::isFinite)) {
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
        if (force != null
                && torque != null
                && force.nanos == torque.nanos
                && clock.check(force.nanos, false, nowNanos) == DeviceClock.Verdict.GOOD
                && clock.toLocal(force.nanos) > lastSentNanos) {
            lastSentNanos = clock.toLocal(force.nanos);
            lastSentAtNanos = nowNanos;
            wrenches.accept(Wrench.newBuilder()
                    .setAcquiredNs(clock.toLocal(force.nanos))
                    .setForceN(Messages.message(force.value))
                    .setTorqueNm(Messages.message(torque.value))
                    .build());
        }
        return true;
    }

    Optional<Fault> fault(long nowNanos) {
        if (forceName.full().isEmpty() || nowNanos - lastSentAtNanos <= SILENCE_NANOS) {
            return Optional.empty();
        }
        String silence = "the force sensor sends no new " + forceName.full() + " in N with a " + torqueName.full()
                + " in N m of the same instant";
        return Optional.of(new Fault(
                DEVICE_FAULT_KIND_FORCE_LOST, clock.fault().map(Fault::words).orElse(silence)));
    }

    DeviceReport report() {
        return clock.report().build();
    }
}
