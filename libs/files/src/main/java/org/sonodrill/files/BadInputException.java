package org.sonodrill.files;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;

/** Something that the user can mend. The message is all they see, so it names the file, the cause and the mend. */
public final class BadInputException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public BadInputException(String message) {
        super(message);
    }

    public BadInputException(String message, Throwable cause) {
        super(message, cause);
    }

    public BadInputException(Path file, String problem) {
        super(file + ": " + problem);
    }

    public BadInputException(Path file, String problem, Throwable cause) {
        super(file + ": " + problem, cause);
    }

    /** Returns the error for an address that could not be bound, most often because its port is in use. */
    public static BadInputException cannotListen(String who, InetSocketAddress address, IOException cause) {
        return new BadInputException(
                who + " cannot listen on " + address.getHostString() + ":" + address.getPort() + " ("
                        + cause.getMessage() + "). Stop the program that holds the port, or choose another address.",
                cause);
    }
}
