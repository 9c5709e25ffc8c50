package org.sonodrill.registration;

import java.util.function.Supplier;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.registration.RegistrationProvider.Aligner;
import org.sonodrill.registration.RegistrationProvider.Alignment;

/** A registration method, prepared for one patient and held to its contract. Built-in ones get no more trust. */
final class GuardedMethod {
    /** No view is this large, so a result in millimetres or in another frame ends here and not in the fit's arrays. */
    private static final double MAX_MOVE_METRES = 1;

    /** The method has broken its contract. */
    static final class Failure extends IllegalArgumentException {
        private static final long serialVersionUID = 1;

        private Failure(String message, Throwable cause) {
            super(message, cause);
        }
    }

    private final String name;
    private final boolean refinedByEchoFit;
    private final Aligner aligner;

    GuardedMethod(RegistrationProvider provider, DistanceField bone) {
        name = provider.name();
        refinedByEchoFit = guarded(provider::refinedByEchoFit);
        aligner = guarded(() -> provider.prepare(bone));
    }

    String name() {
        return name;
    }

    boolean refinedByEchoFit() {
        return refinedByEchoFit;
    }

    Alignment align(SurfacePoints points, Pose<Patient, Probe> start) {
        return guarded(() -> {
            Alignment found = present(aligner.align(points, start));
            double moved = found.patientFromProbe().apply(points.centroid()).distanceTo(start.apply(points.centroid()));
            if (!(moved < MAX_MOVE_METRES)) {
                throw new IllegalStateException("its pose moves the points by " + (float) moved + " m");
            }
            return found;
        });
    }

    /** Throwable, since a missing class or an endless recursion would otherwise end the service's only worker. */
    private <T> T guarded(Supplier<T> call) {
        try {
            return present(call.get());
        } catch (Throwable e) {
            throw new Failure("the registration method '" + name + "' has failed (" + e + ")", e);
        }
    }

    private static <T> T present(T result) {
        if (result == null) {
            throw new IllegalStateException("it returned null");
        }
        return result;
    }
}
