package org.sonodrill.operation.rig;

import java.util.Locale;
import org.apiguardian.api.API;
import org.sonodrill.hardware.ProbeHolder;

/** What a bench's calibration measures. Each has an entry under {@code calibration} in the rig file. */
@API(status = API.Status.INTERNAL)
public enum Calibrated {
    DRILL_TIP("pivot", "mm"),
    DRILL_AXIS("spin", "deg"),
    DRILL_BASE("arm drill", "mm"),
    DRILL_BASE_TURN("arm drill", "deg"),
    DRILL_LOAD("arm drill", "kg"),
    DRILL_STIFFNESS("stiffness", "percent"),
    PROBE_BASE("arm probe", "mm"),
    PROBE_BASE_TURN("arm probe", "deg"),
    PROBE_LOAD("arm probe", "kg"),
    PROBE_FACE("probe", "mm"),
    PROBE_TURN("probe", "deg"),
    BEAM("probe", "mm"),
    TIMING("timing", "ms");

    private final String step;
    private final String unit;

    Calibrated(String step, String unit) {
        this.step = step;
        this.unit = unit;
    }

    /** Returns its key, which ends in the unit of its uncertainty. */
    public String key() {
        return name().toLowerCase(Locale.ROOT) + "_" + unit;
    }

    /** Returns the command that measures it. */
    public String command() {
        return "sonodrill bench " + step;
    }

    boolean appliesTo(ProbeHolder holder) {
        return !holder.isPassive() || !step.equals(PROBE_BASE.step);
    }

    /** Says how to come by it. Without an arm, the probe cannot be shown a bead. */
    String remedy(ProbeHolder holder) {
        String usual = "run '" + command() + "'";
        return !holder.isPassive()
                ? usual
                : switch (this) {
                    case PROBE_FACE, PROBE_TURN -> "run 'sonodrill bench import probe'";
                    case TIMING -> "run 'sonodrill bench timing IMAGES'";
                    case BEAM -> "enter it from the probe's data sheet";
                    default -> usual;
                };
    }

    /** Returns an amount in SI units in the unit of the key. */
    public double written(double si) {
        return switch (unit) {
            case "deg" -> Math.toDegrees(si);
            case "percent" -> 100 * si;
            case "kg" -> si;
            default -> 1000 * si;
        };
    }
}
