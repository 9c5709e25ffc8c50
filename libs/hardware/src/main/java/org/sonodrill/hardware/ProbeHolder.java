package org.sonodrill.hardware;

import java.util.Locale;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** What moves the probe in its sweep, and holds it for the cut. */
@API(status = API.Status.INTERNAL)
public enum ProbeHolder {
    /** A second robot arm does both. */
    ARM,
    /** A person sweeps, and then locks the probe in a clamp. */
    PASSIVE;

    /** Returns the arm for no name, and throws IllegalArgumentException for an unknown one. */
    public static ProbeHolder named(@Nullable String name) {
        if (name == null || name.isEmpty()) {
            return ARM;
        }
        return Stream.of(values())
                .filter(holder -> holder.name().equalsIgnoreCase(name.strip()))
                .findFirst()
                .orElseThrow(() ->
                        new IllegalArgumentException("there is no probe holder '" + name + "'; choose arm or passive"));
    }

    /** Returns this holder, or throws IllegalArgumentException if it does not go with the probe. */
    public ProbeHolder holding(ProbeKind probe) {
        if (isPassive() && probe.isPlanar()) {
            throw new IllegalArgumentException("the " + probe
                    + " probe needs an arm: one plane is registered from straight, even passes, and then tracks only"
                    + " within 2 mm of where they ended. With a passive holder, use a 3D probe");
        }
        return this;
    }

    public boolean isPassive() {
        return this == PASSIVE;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
