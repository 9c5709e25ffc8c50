package org.sonodrill.cli;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Standard output that remembers a failure, which {@code PrintWriter} would swallow. */
final class StandardOutput extends OutputStream {
    private final OutputStream out = new FileOutputStream(FileDescriptor.out);
    private volatile @Nullable IOException failure;

    @Override
    public void write(int oneByte) {
        write(new byte[] {(byte) oneByte}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        try {
            out.write(bytes, offset, length);
        } catch (IOException e) {
            failure = e;
        }
    }

    /** Returns why output was lost. A reader that has had enough, as {@code head} does, has lost none. */
    Optional<String> loss() {
        return Optional.ofNullable(failure).map(IOException::getMessage).filter(cause -> !cause.equals("Broken pipe"));
    }
}
