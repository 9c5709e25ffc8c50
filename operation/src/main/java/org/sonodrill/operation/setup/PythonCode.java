package org.sonodrill.operation.setup;

import java.nio.file.Path;
import java.util.List;
import org.apiguardian.api.API;
import org.sonodrill.control.python.PythonControllerProvider;
import org.sonodrill.plugins.Interpreter;
import org.sonodrill.plugins.Plugins;
import org.sonodrill.plugins.Provider;
import org.sonodrill.plugins.PythonFile;
import org.sonodrill.registration.PythonMethod;

/**
 * A controller or a registration method that has been loaded from a Python file.
 *
 * @param reference as the user wrote it: {@code my.py} or {@code my.py:Class}
 * @param unshielded true only of a controller
 */
@API(status = API.Status.INTERNAL)
public record PythonCode(String reference, PythonFile file, Provider provider, boolean unshielded) {
    /** Runs the file, whose path may be relative to the folder. Throws BadInputException if it has no such class. */
    public static PythonCode controller(String reference, Path folder, Interpreter python, boolean shielded) {
        var file = new PythonFile(reference, folder, PythonControllerProvider.KIND, python);
        return new PythonCode(reference, file, PythonControllerProvider.of(file, shielded), !shielded);
    }

    /** As {@link #controller}. */
    public static PythonCode registration(String reference, Path folder, Interpreter python) {
        var file = new PythonFile(reference, folder, PythonMethod.KIND, python);
        return new PythonCode(reference, file, new PythonMethod(file), false);
    }

    public String name() {
        return provider.name();
    }

    /** Lets the services of this process choose it, by its name or its reference. */
    public void register() {
        registerAs(file.sha256());
    }

    /** The same, with a checksum for fingerprints that may be an earlier version's. */
    public void registerAs(String sha256) {
        Plugins.add(reference, provider, file, List.of(sha256, name(), unshielded) + "");
    }
}
