package org.sonodrill.hardware;

import static org.apiguardian.api.API.Status.INTERNAL;

import org.apiguardian.api.API;

/**
 * An arm's model, with the media flange that is fitted to it.
 *
 * @param wristToFlangeMetres from the axis of A6 to the flange's face
 */
@API(status = INTERNAL)
public record ArmType(LbrModel model, double wristToFlangeMetres) {
    public static final double BASIC_FLANGE_METRES = 0.126;
    public static final double MIN_FLANGE_METRES = 0.100;
    public static final double MAX_FLANGE_METRES = 0.250;

    public static final ArmType DEFAULT = new ArmType(LbrModel.MED14, BASIC_FLANGE_METRES);

    public ArmType {
        if (!(wristToFlangeMetres >= MIN_FLANGE_METRES && wristToFlangeMetres <= MAX_FLANGE_METRES)) {
            throw new IllegalArgumentException(
                    "a flange must lie 100 to 250 mm from the wrist, not " + 1000 * wristToFlangeMetres + " mm");
        }
    }

    /** Throws IllegalArgumentException unless there is such an arm. */
    public static ArmType of(String model, double wristToFlangeMetres) {
        return new ArmType(
                LbrModel.named(model)
                        .orElseThrow(() -> new IllegalArgumentException(
                                "an arm's model must be one of " + LbrModel.choices() + ", not '" + model + "'")),
                wristToFlangeMetres);
    }

    /** A longer flange is taken to weigh no more. */
    public ArmSpec spec() {
        ArmSpec basic = model.spec();
        return new ArmSpec(
                basic.joints(),
                basic.flangeOffsetMetres() + (wristToFlangeMetres - BASIC_FLANGE_METRES),
                basic.impedance());
    }

    @Override
    public String toString() {
        return model + " with a flange at " + Math.round(1000 * wristToFlangeMetres) + " mm";
    }
}
