package org.sonodrill.messages;

import org.apiguardian.api.API;

/** Names a detector and a registration method together, as a noise model or a study states what it was made with. */
@API(status = API.Status.INTERNAL)
public final class Perception {
    public static final String DEFAULT_REGISTRATION = "surface-fit";

    private Perception() {}

    /** The default method goes unsaid, as in the files that were written when there was no choice. */
    public static String name(String detector, String registrationMethod) {
        return registrationMethod.isEmpty() || registrationMethod.equals(DEFAULT_REGISTRATION)
                ? detector
                : detector + " with " + registrationMethod;
    }
}
