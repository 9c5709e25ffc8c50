package org.sonodrill.cli;

import org.sonodrill.registration.RegistrationMethods;
import picocli.CommandLine.Option;

/** The choice of a registration method. */
final class RegistrationOptions {
    @Option(
            names = "--registration",
            paramLabel = "NAME",
            description = "How the bone is fitted to the CT: surface-fit (the default), maximum-overlap, or a plug-in.")
    private String name = RegistrationMethods.DEFAULT;

    /** Throws BadInputException if there is no such method. */
    String method() {
        return RegistrationMethods.named(name).name();
    }
}
