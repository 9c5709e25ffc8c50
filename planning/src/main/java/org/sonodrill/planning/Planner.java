package org.sonodrill.planning;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Side;
import org.sonodrill.geometry.Instruments;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.imaging.Volume;

/**
 * Plans one pedicle screw and the probe that watches it. The same input always gives the same plan.
 *
 * <p>Labels have VerSe values. The CT is in Hounsfield units on any grid; without one, soft tissue is made up around
 * the labels. Input that cannot be meant, such as a level that is not there, throws {@code BadInputException}.
 */
public final class Planner {
    private static final double THIN_WALL = 0.001;

    /** The canal reaches farther behind the body than this. */
    private static final double BEHIND_BODY = 0.005;

    /** A surgeon may choose to graze the facet above. An axis that itself runs through it is refused all the same. */
    private static final double GIVEN_GRAZE = Instruments.BIT_RADIUS - 0.00025;

    /** Registration that is expected to be worse than this earns a warning, and five times worse sees no bone. */
    private static final double WEAK_VIEW = 0.002;

    private final List<String> warnings = new ArrayList<>();
    private final @Nullable Volume ct;
    private final Volume labels;
    private final Level level;
    private final Side side;
    private final Vertebra vertebra;

    private Planner(@Nullable Volume ct, Volume verseLabels, Level level, Side side) {
        this.ct = ct;
        this.level = level;
        this.side = side;
        labels = Region.around(verseLabels, level, warnings);
        vertebra = Vertebra.of(labels, level);
    }

    /** Finds the widest channel through a pedicle from the labels alone, and fits a standard screw into it. */
    public static PlanResult plan(@Nullable Volume ct, Volume verseLabels, Level level, Side side) {
        return new Planner(ct, verseLabels, level, side).findScrew();
    }

    /** Gives an axis of your own the checks that a planned one gets. One that misses the pedicle is bad input. */
    public static PlanResult check(@Nullable Volume ct, Volume verseLabels, Level level, Side side, ScrewAxis screw) {
        var planner = new Planner(ct, verseLabels, level, side);
        Channel channel = GivenAxis.check(planner.labels, planner.vertebra, level, side, screw);
        if (channel.clearanceMetres() <= 0) {
            return planner.refuse(
                    channel,
                    "the drill would breach " + level + " by " + Words.mm(-channel.clearanceMetres()) + ", "
                            + Words.mm(channel.narrowestMetres())
                            + " past the entry, where the bone about this axis is "
                            + Words.mm(channel.widthMetres()) + " wide");
        }
        return planner.finish(screw, channel, GIVEN_GRAZE);
    }

    private PlanResult findScrew() {
        int label = level.verseLabel();
        Optional<ScrewAxis> widest = ScrewSearch.widest(labels, label, vertebra, side);
        if (widest.isEmpty()) {
            return new PlanResult.Refused("no straight path through " + pedicle() + " stays in bone", 0, warnings);
        }
        ScrewAxis screw = ScrewSizes.longestIn(widest.get(), labels, label, vertebra);
        Channel channel = Channel.of(labels, label, screw);
        if (channel.clearanceMetres() < Channel.LEAST_WALL) {
            return refuse(
                    channel,
                    "the widest straight channel through " + pedicle() + " is " + Words.mm(channel.widthMetres())
                            + " wide, too narrow for the " + Words.mm(2 * Instruments.BIT_RADIUS)
                            + " drill to leave a wall");
        }
        return finish(screw, channel, 0);
    }

    private PlanResult finish(ScrewAxis screw, Channel channel, double allowedGraze) {
        int label = level.verseLabel();
        if (vertebra.local(screw.entry()).y() > vertebra.backWallMetres() - BEHIND_BODY) {
            return refuse(
                    channel,
                    "the entry is on the body of " + level
                            + " and not behind its pedicle, so the drill would cross the canal or pass a nerve root");
        }
        if (channel.beyondTipMetres() < ScrewSizes.FRONT_GAP) {
            return refuse(
                    channel,
                    "the tip stops only " + Words.mm(channel.beyondTipMetres()) + " short of the cortex, and must stop "
                            + Words.mm(ScrewSizes.FRONT_GAP) + " short");
        }
        double graze = -Channel.gapToNeighbours(labels, label, screw);
        if (graze > allowedGraze) {
            return refuse(channel, "on its way into " + pedicle() + " the drill would cut a neighbouring vertebra");
        }
        if (graze > 0) {
            warnings.add("On its way in, the drill grazes a neighbouring vertebra by " + Words.mm(graze) + ".");
        }
        if (channel.clearanceMetres() < THIN_WALL) {
            warnings.add("The drill leaves a wall of only " + Words.mm(channel.clearanceMetres())
                    + ", so a small error will breach it.");
        }
        var tissue = Surroundings.of(ct, labels, level, screw, warnings);
        var found = ProbePlanner.plan(tissue.ct(), labels, label, vertebra, screw)
                .filter(choice -> choice.errorMetres() < 5 * WEAK_VIEW);
        if (found.isEmpty()) {
            return refuse(channel, "no place on the skin lets the probe see " + level + " and stay clear of the drill");
        }
        ProbePlanner.Choice probe = found.get();
        if (probe.errorMetres() > WEAK_VIEW) {
            warnings.add(
                    "The probe sees little bone, so registration may be off by " + Words.mm(probe.errorMetres()) + ".");
        }
        if (probe.gapMetres() < ProbePlanner.WANTED_GAP / 2) {
            warnings.add("The drill passes only " + Words.mm(probe.gapMetres()) + " from the probe.");
        }
        var plan = new Case(
                tissue.croppedTo(vertebra, screw, probe.plan()),
                labels,
                level,
                side,
                screw,
                2 * Instruments.BIT_RADIUS,
                ScrewSizes.diameterFor(channel.widthMetres()),
                channel.clearanceMetres(),
                probe.plan(),
                tissue.generated());
        return new PlanResult.Planned(plan, warnings);
    }

    private String pedicle() {
        return "the " + side + " pedicle of " + level;
    }

    private PlanResult refuse(Channel channel, String reason) {
        return new PlanResult.Refused(reason, channel.widthMetres(), warnings);
    }
}
