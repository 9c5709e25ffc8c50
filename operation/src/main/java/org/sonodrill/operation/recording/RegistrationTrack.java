package org.sonodrill.operation.recording;

import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sonodrill.messages.Messages;
import org.sonodrill.registration.RegistrationCore;
import org.sonodrill.registration.RegistrationMethods;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.Event;
import org.sonodrill.v1.Measurement;

/** Holds registration to its recorded verdicts and poses. */
final class RegistrationTrack implements Track {
    /** After a long wait the core has seen fewer frames than the recorded one, and its fits are only near those. */
    private static final double AFTER_WAIT_METRES = 0.0005;

    private final Handover surfaces;
    private final Handover measurements;
    private final Consumer<String> notes;
    private @Nullable RegistrationCore core;
    private long fits;
    private boolean isExact = true;

    RegistrationTrack(Handover surfaces, Handover measurements, Consumer<String> notes) {
        this.notes = notes;
        this.surfaces = surfaces;
        this.measurements = measurements;
    }

    /** Notes that the recorder has left surfaces out. */
    void skip() {
        isExact = false;
        notes.accept("The operation waited for so long that surfaces were left out. From there on, registration's poses"
                + " were compared to " + 1000 * AFTER_WAIT_METRES + " mm, and its verdicts not at all.");
    }

    long fits() {
        return fits;
    }

    @Override
    public boolean isSetUp(Event event) {
        return event.getRegistration().hasPrepare();
    }

    @Override
    public boolean isAtWork(Event event) {
        return event.hasRegistration();
    }

    @Override
    public Optional<String> play(Event event) {
        if (isSetUp(event)) {
            isExact = true;
            // A missing plug-in is bad input, and no difference.
            var unused = RegistrationMethods.named(
                    RegistrationMethods.nameIn(event.getRegistration().getPrepare()));
            core = RegistrationCore.asRecorded(
                    event.getRegistration().getPrepare(),
                    event.getRegistration().getFitRevision());
            return Optional.empty();
        }
        BoneSurface surface = event.getRegistration().getSurface();
        Measurement recorded = event.getRegistration().getMeasurement();
        Objects.requireNonNull(core);
        if (event.getRegistration().getSearch()) {
            core.forgetPose();
        }
        Measurement replayed = core.measure(surface);
        Optional<String> difference = (isExact ? exactly(recorded, replayed) : nearly(recorded, replayed))
                .map(found -> "frame " + surface.getStamp().getSequence() + ": " + found)
                .or(() -> surfaces.taken(surface.getStamp(), surface))
                .or(() -> measurements.given(recorded.getStamp(), recorded));
        boolean compared = isExact || (recorded.hasAccepted() && replayed.hasAccepted());
        fits += compared && difference.isEmpty() ? 1 : 0;
        return difference;
    }

    private static Optional<String> exactly(Measurement recorded, Measurement replayed) {
        return Differences.IN_REPLAY
                .first("the fit", verdict(recorded), verdict(replayed))
                .or(() -> Differences.IN_REPLAY.first("fit", recorded.getAccepted(), replayed.getAccepted()));
    }

    private static Optional<String> nearly(Measurement recorded, Measurement replayed) {
        if (!recorded.hasAccepted() || !replayed.hasAccepted()) {
            return Optional.empty();
        }
        double metres = Messages.pose(recorded.getAccepted().getTrackerFromScrew())
                .origin()
                .distanceTo(Messages.pose(replayed.getAccepted().getTrackerFromScrew())
                        .origin());
        return metres <= AFTER_WAIT_METRES
                ? Optional.empty()
                : Optional.of(String.format(
                        Locale.ROOT, "the planned tip lies %.2f mm from its place in the recording", 1000 * metres));
    }

    private static String verdict(Measurement measurement) {
        return measurement.hasAccepted() ? "accepted" : "rejected";
    }
}
