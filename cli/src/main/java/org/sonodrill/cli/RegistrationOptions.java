package org.sonodrill.cli;

import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.operation.setup.PythonCode;
import org.sonodrill.plugins.Interpreter;
import org.sonodrill.plugins.PythonFile;
import org.sonodrill.registration.RegistrationMethods;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The choice of a registration method. */
final class RegistrationOptions {
    @Option(
            names = "--registration",
            paramLabel = "NAME",
            description = "How the bone is fitted to the CT: surface-fit (the default), maximum-overlap, a plug-in, or"
                    + " a Python file as my.py[:Class].")
    private String name = RegistrationMethods.DEFAULT;

    @Mixin
    private PythonOptions python = new PythonOptions();

    private @Nullable PythonCode code;

    /** Throws BadInputException if there is no such method. */
    String method() {
        return code().map(PythonCode::name)
                .orElseGet(() -> RegistrationMethods.named(name).name());
    }

    /** Loads the Python file, if one is named and that is not yet done. */
    Optional<PythonCode> code() {
        if (code == null && PythonFile.isReference(name)) {
            code = PythonCode.registration(name, Path.of(""), interpreter());
            code.register();
        }
        return Optional.ofNullable(code);
    }

    Interpreter interpreter() {
        return python.interpreter();
    }
}
