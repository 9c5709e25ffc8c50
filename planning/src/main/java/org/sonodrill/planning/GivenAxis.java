package org.sonodrill.planning;

import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Side;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Volume;

/** Catches the slips that people make when they give an axis: its units, frame, order, level and side. */
final class GivenAxis {
    private static final double SHORTEST = 0.015;
    private static final double LONGEST = 0.1;

    /** An entry placed by eye may miss the surface by this much. */
    private static final double BURIED_ENTRY = 0.004;

    private GivenAxis() {}

    /** Returns the channel about an axis, or throws if it is not one through this pedicle at all. */
    static Channel check(Volume labels, Vertebra vertebra, Level level, Side side, ScrewAxis screw) {
        int label = level.verseLabel();
        if (screw.lengthMetres() < SHORTEST || screw.lengthMetres() > LONGEST) {
            throw new BadInputException("the screw is " + Words.mm(screw.lengthMetres()) + " long, but must be from "
                    + Words.mm(SHORTEST) + " to " + Words.mm(LONGEST)
                    + ". Give the entry on the bone and the tip, in millimetres.");
        }
        // The field bounds the numbers before any of them becomes a voxel index.
        double firstBone = vertebra.field().at(screw.entry()) < LONGEST
                ? Mask.of(labels, label)
                        .firstBone(screw.entry(), screw.direction(), -Channel.APPROACH, screw.lengthMetres())
                : Double.NaN;
        if (Double.isNaN(firstBone)) {
            throw new BadInputException(
                    "the screw lies outside the bone of " + level + ". " + hint(labels, vertebra, screw));
        }
        if (screw.direction().dot(vertebra.forward()) <= 0) {
            throw new BadInputException(
                    "the screw points towards the back. Swap its ends: the entry comes first, and the tip lies in the body.");
        }
        Channel channel = Channel.of(labels, label, screw);
        if ((firstBone > Channel.START / 2 && channel.clearanceMetres() < 0) || firstBone < -BURIED_ENTRY) {
            throw new BadInputException("the entry lies " + Words.mm(Math.abs(firstBone))
                    + (firstBone > 0 ? " outside the bone of " : " past where the drill first cuts ") + level
                    + ". On this axis the bone starts at " + Words.point(screw.pointAt(firstBone)) + "; enter there.");
        }
        if (channel.radiusMetres() <= 0) {
            throw new BadInputException("the screw's axis lies outside the bone of " + level + " "
                    + Words.mm(channel.narrowestMetres()) + " past the entry, at "
                    + Words.point(screw.pointAt(channel.narrowestMetres()))
                    + ". Move it, or give no screw and have one planned.");
        }
        // A screw converges and may end across the midline, so its side is where it starts.
        if (vertebra.local(screw.pointAt(Channel.START)).x() * side.sign() <= 0) {
            throw new BadInputException("the screw is on the patient's " + (side == Side.LEFT ? Side.RIGHT : Side.LEFT)
                    + ", but the " + side + " was asked for. Check the side; in RAS, x grows to the patient's right.");
        }
        return channel;
    }

    private static String hint(Volume labels, Vertebra vertebra, ScrewAxis screw) {
        Vec3 tip = screw.tip();
        var other = Level.ofVerseLabel((int) labels.nearest(tip, 0));
        if (other.isPresent()) {
            return "Its tip is in " + other.get() + "; check the level.";
        }
        if (vertebra.field().at(new Vec3(-tip.x(), -tip.y(), tip.z())) < 0) {
            return "Its points look like LPS; negate x and y to make them RAS.";
        }
        return "Give RAS millimetres; the centre of the body is at " + Words.point(vertebra.centre()) + ".";
    }
}
