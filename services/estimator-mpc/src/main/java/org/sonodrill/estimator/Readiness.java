package org.sonodrill.estimator;

import static org.sonodrill.v1.ReasonKind.REASON_KIND_START_POSE;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.estimator.control.LineUp;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.SweepPlan;

/** What an operation waits for before it starts: steady fits, the drill lined up, its devices, and a sweep by hand. */
final class Readiness {
    static final int FRAMES_TO_READY = 10;

    private final SweepPlan sweepPlan;
    private final double screwLengthMetres;
    private final Parts parts;
    private final FrameWatch frames;
    private final GatewayHealth gateways;
    private @Nullable HandSweep handSweep;

    Readiness(SweepPlan sweepPlan, double screwLengthMetres, Parts parts) {
        this.sweepPlan = sweepPlan;
        this.screwLengthMetres = screwLengthMetres;
        this.parts = parts;
        frames = parts.frames();
        gateways = parts.gateways();
    }

    /** Follows a probe that no arm holds. */
    void followProbe(HolderWatch holder, Measurement frame) {
        holder.onFrame(frame);
        if (!parts.machine().is(Stage.REGISTERING) || sweepPlan.getScrewFromViewsCount() == 0) {
            return;
        }
        // The operator may set out before being asked to.
        if (handSweep == null && (frames.streak() >= FRAMES_TO_READY || frame.getSweepViews() > 0)) {
            frames.lastGood().ifPresent(start -> handSweep = new HandSweep(sweepPlan, start, holder, parts));
        }
        if (handSweep != null) {
            handSweep.onFrame(frame, parts.clock().nowNanos());
        }
    }

    Optional<HandSweep> handSweep() {
        return Optional.ofNullable(handSweep);
    }

    /** Returns why the operation cannot start yet. */
    Optional<Trouble> objection() {
        if (handSweep != null && !handSweep.isDone()) {
            return gateways.ofDevices().or(handSweep::remaining);
        }
        int streak = frames.streak();
        if (streak == 0) {
            return Optional.of(gateways.ofDevices().orElse(frames.trouble()));
        }
        if (streak < FRAMES_TO_READY) {
            return Optional.of(Trouble.SETTLING);
        }
        return LineUp.objectionTo(Feed.stateIn(frames.lastGood().orElseThrow()), screwLengthMetres)
                .map(why -> Trouble.of(REASON_KIND_START_POSE, why))
                .or(gateways::ofArms)
                .or(gateways::ofDevices)
                .or(() -> gateways.holder().flatMap(this::objectionOfHolder));
    }

    private Optional<Trouble> objectionOfHolder(HolderWatch holder) {
        return handSweep == null && sweepPlan.getScrewFromViewsCount() > 0
                ? Optional.of(Trouble.SETTLING)
                : holder.objectionToStart(frames.lastGood().orElseThrow());
    }
}
