package org.sonodrill.registration;

import java.util.List;
import org.apiguardian.api.API;
import org.sonodrill.files.BadInputException;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.messages.Perception;
import org.sonodrill.plugins.Plugins;
import org.sonodrill.v1.RegistrationMethod;
import org.sonodrill.v1.RegistrationSetup;

/** The registration methods that this process knows, by name. */
@API(status = API.Status.INTERNAL)
public final class RegistrationMethods {
    /** The method with which the shipped noise model was measured. */
    public static final String DEFAULT = Perception.DEFAULT_REGISTRATION;

    public static final String MAXIMUM_OVERLAP = "maximum-overlap";

    private RegistrationMethods() {}

    public static List<String> names() {
        return Plugins.all(RegistrationProvider.class).stream()
                .map(RegistrationProvider::name)
                .toList();
    }

    /** Throws BadInputException, with the known names, if there is no such method. */
    public static RegistrationProvider named(String name) {
        return Plugins.named(RegistrationProvider.class, name)
                .orElseThrow(() -> new BadInputException("there is no registration method '" + name
                        + "'. Choose one of " + String.join(", ", names()) + ", or give its jar with --plugins."));
    }

    /** Returns the method that a set-up asks for, by either of its two fields. */
    public static String nameIn(RegistrationSetup setup) {
        if (!setup.getMethodName().isEmpty()) {
            return setup.getMethodName();
        }
        return switch (setup.getMethod()) {
            case REGISTRATION_METHOD_SURFACE_FIT -> DEFAULT;
            case REGISTRATION_METHOD_MAXIMUM_OVERLAP -> MAXIMUM_OVERLAP;
            case REGISTRATION_METHOD_NAMED -> throw new IllegalArgumentException("method_name is empty");
            case UNRECOGNIZED ->
                throw new IllegalArgumentException("this version has no registration method " + setup.getMethodValue());
        };
    }

    /** Returns a set-up that asks for a method, in such a way that an older service cannot run another unnoticed. */
    public static RegistrationSetup select(RegistrationSetup setup, String name) {
        return setup.toBuilder()
                .setMethodName(name)
                .setMethod(
                        switch (name) {
                            case DEFAULT -> RegistrationMethod.REGISTRATION_METHOD_SURFACE_FIT;
                            case MAXIMUM_OVERLAP -> RegistrationMethod.REGISTRATION_METHOD_MAXIMUM_OVERLAP;
                            default -> RegistrationMethod.REGISTRATION_METHOD_NAMED;
                        })
                .build();
    }

    /** A robust fit to the bone that faces the probe, and then the echo fit. */
    public static final class SurfaceFitProvider implements RegistrationProvider {
        @Override
        public String name() {
            return DEFAULT;
        }

        @Override
        public Aligner prepare(DistanceField bone) {
            return new SurfaceFit(bone);
        }

        @Override
        public boolean refinedByEchoFit() {
            return true;
        }
    }

    /** The search of Ao et al. */
    public static final class MaximumOverlapProvider implements RegistrationProvider {
        @Override
        public String name() {
            return MAXIMUM_OVERLAP;
        }

        @Override
        public Aligner prepare(DistanceField bone) {
            return new OverlapSearch(bone);
        }
    }
}
