package org.sonodrill.operation.recording;

import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.registration.RegistrationCore;
import org.sonodrill.registration.RegistrationMethods;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.Event;
import org.sonodrill.v1.Measurement;

/** Holds registration to its recorded verdicts and poses. */
final class RegistrationTrack implements Track {
    private final Handover surfaces;
    private final Handover measurements;
    private @Nullable RegistrationCore core;
    private long fits;

    RegistrationTrack(Handover surfaces, Handover measurements) {
        this.surfaces = surfaces;
        this.measurements = measurements;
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
        Optional<String> difference = Differences.IN_REPLAY
                .first("the fit", verdict(recorded), verdict(replayed))
                .or(() -> Differences.IN_REPLAY.first("fit", recorded.getAccepted(), replayed.getAccepted()))
                .map(found -> "frame " + surface.getStamp().getSequence() + ": " + found)
                .or(() -> surfaces.taken(surface.getStamp(), surface))
                .or(() -> measurements.given(recorded.getStamp(), recorded));
        fits += difference.isEmpty() ? 1 : 0;
        return difference;
    }

    private static String verdict(Measurement measurement) {
        return measurement.hasAccepted() ? "accepted" : "rejected";
    }
}
