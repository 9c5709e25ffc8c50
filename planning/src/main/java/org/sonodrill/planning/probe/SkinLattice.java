package org.sonodrill.planning.probe;

import java.util.Optional;
import org.sonodrill.anatomy.Skin;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Volume;

/** The skin of the back near a vertebra, on a square lattice across the patient's x and z. */
final class SkinLattice {
    static final double STEP = 0.005;

    /** How many steps the lattice reaches from its middle. */
    static final int REACH = 16;

    /** The probe's face rests on the skin within this many steps of its centre. */
    static final int FACE = 4;

    private final Vec3 middle;
    private final double[][] skinY = new double[2 * REACH + 1][2 * REACH + 1];

    /** Where a flat face lies on the skin, and its unit normal into the patient. */
    record Contact(Vec3 centre, Vec3 inward) {}

    SkinLattice(Volume ct, Vec3 middle) {
        this.middle = middle;
        Skin skin = Skin.of(ct);
        for (int i = -REACH; i <= REACH; i++) {
            for (int k = -REACH; k <= REACH; k++) {
                skinY[i + REACH][k + REACH] = skin.crossing(
                                middle.plus(new Vec3(i * STEP, 0, k * STEP)), new Vec3(0, -1, 0))
                        .map(Vec3::y)
                        .orElse(Double.NaN);
            }
        }
    }

    /** Returns the contact at a node: on the skin there, and parallel to the plane that best fits the skin about it. */
    Optional<Contact> contactAt(int i, int k) {
        double y = skinY[i + REACH][k + REACH];
        Optional<Double> slopeX = slope(i, k, 1, 0);
        Optional<Double> slopeZ = slope(i, k, 0, 1);
        if (Double.isNaN(y) || slopeX.isEmpty() || slopeZ.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(new Contact(
                new Vec3(middle.x() + i * STEP, y, middle.z() + k * STEP),
                new Vec3(-slopeX.get(), 1, -slopeZ.get()).unit()));
    }

    /** Fits over pairs of nodes that face each other across the centre, so that missing skin does not tip the plane. */
    private Optional<Double> slope(int i, int k, int alongI, int alongK) {
        double moment = 0;
        double spread = 0;
        for (int a = 1; a <= FACE; a++) {
            for (int b = -FACE + 1; b < FACE; b++) {
                int ci = i + REACH + b * alongK;
                int ck = k + REACH + b * alongI;
                double rise = skinY[ci + a * alongI][ck + a * alongK] - skinY[ci - a * alongI][ck - a * alongK];
                if (!Double.isNaN(rise)) {
                    moment += a * rise;
                    spread += 2 * a * a * STEP;
                }
            }
        }
        return spread > 0 ? Optional.of(moment / spread) : Optional.empty();
    }
}
