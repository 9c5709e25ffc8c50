package org.sonodrill.operation.recording;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;

/** A real file on a disk that can stall or fill up. */
final class FaultyDisk implements Disk {
    volatile long freeBytes = Long.MAX_VALUE;
    volatile long mostBytes = Long.MAX_VALUE;

    private final Disk real;
    private volatile CountDownLatch stalled = new CountDownLatch(0);

    FaultyDisk(Path file) {
        real = Disk.at(file);
    }

    void stall() {
        stalled = new CountDownLatch(1);
    }

    void goOn() {
        stalled.countDown();
    }

    @Override
    public long freeBytes() {
        return freeBytes;
    }

    @Override
    public void discard() throws IOException {
        real.discard();
    }

    @Override
    public SeekableByteChannel open() throws IOException {
        return new Opened(real.open());
    }

    private final class Opened implements SeekableByteChannel {
        private final SeekableByteChannel file;

        Opened(SeekableByteChannel file) {
            this.file = file;
        }

        @Override
        public int write(ByteBuffer bytes) throws IOException {
            try {
                stalled.await();
            } catch (InterruptedException e) {
                throw new InterruptedIOException();
            }
            int room = (int) Math.min(bytes.remaining(), mostBytes - file.position());
            if (room <= 0) {
                throw new IOException("No space left on device");
            }
            int written = file.write(bytes.slice(bytes.position(), room));
            bytes.position(bytes.position() + written);
            return written;
        }

        @Override
        public int read(ByteBuffer bytes) throws IOException {
            return file.read(bytes);
        }

        @Override
        public long position() throws IOException {
            return file.position();
        }

        @Override
        public SeekableByteChannel position(long position) throws IOException {
            file.position(position);
            return this;
        }

        @Override
        public long size() throws IOException {
            return file.size();
        }

        @Override
        public SeekableByteChannel truncate(long size) throws IOException {
            file.truncate(size);
            return this;
        }

        @Override
        public boolean isOpen() {
            return file.isOpen();
        }

        @Override
        public void close() throws IOException {
            file.close();
        }
    }
}
