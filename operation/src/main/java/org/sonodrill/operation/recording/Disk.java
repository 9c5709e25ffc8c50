package org.sonodrill.operation.recording;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;

/** Where a recording goes. */
interface Disk {
    SeekableByteChannel open() throws IOException;

    long freeBytes() throws IOException;

    void discard() throws IOException;

    static Disk at(Path file) {
        return new Disk() {
            @Override
            public SeekableByteChannel open() throws IOException {
                return FileChannel.open(file, CREATE_NEW, WRITE);
            }

            @Override
            public long freeBytes() throws IOException {
                FileStore store = Files.getFileStore(file);
                // Some network and user-space file systems give no sizes at all.
                return store.getTotalSpace() == 0 ? Long.MAX_VALUE : store.getUsableSpace();
            }

            @Override
            public void discard() throws IOException {
                Files.deleteIfExists(file);
            }
        };
    }
}
