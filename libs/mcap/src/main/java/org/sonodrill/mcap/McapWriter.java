package org.sonodrill.mcap;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.util.HashMap;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.CRC32;

/**
 * Writes an uncompressed MCAP file that is valid after every write: each ends in a footer, which the next overwrites.
 * So any reader opens what a killed process has left. {@link #finish} adds the index. Not thread-safe.
 */
public final class McapWriter {
    private static final int MESSAGE_HEAD_BYTES = 22;
    private static final int FOOTER_BYTES = 20;

    private final SeekableByteChannel file;
    private final CRC32 dataCrc = new CRC32();
    private final Map<String, Integer> schemaIds = new HashMap<>();
    private final Map<Integer, Long> messageCounts = new TreeMap<>();
    private final LongSummaryStatistics times = new LongSummaryStatistics();

    /** The summary's records, by type. */
    private final Map<Integer, Bytes> summary = new TreeMap<>();

    private final Bytes chunk = new Bytes();
    private final Bytes outgoing = new Bytes();
    private final Map<Integer, Bytes> chunkOffsets = new TreeMap<>();
    private LongSummaryStatistics chunkTimes = new LongSummaryStatistics();
    private long dataBytes;
    private int chunkCount;
    private int metadataCount;

    /** Starts on an empty file, which stays the caller's to close. After an IOException, only close it. */
    public McapWriter(SeekableByteChannel file, String library) throws IOException {
        this.file = file;
        append(outgoing.u64(Op.MAGIC).record(Op.HEADER, new Bytes().string("").string(library)));
    }

    /** Writes named values at once, ahead of the messages that have not been flushed. */
    public void metadata(String name, Map<String, String> values) throws IOException {
        var pairs = new Bytes();
        new TreeMap<>(values).forEach((key, value) -> pairs.string(key).string(value));
        outgoing.clear().record(Op.METADATA, new Bytes().string(name).sized(pairs.view()));
        summarise(
                Op.METADATA_INDEX,
                new Bytes().u64(dataBytes).u64(outgoing.size()).string(name));
        metadataCount++;
        append(outgoing);
    }

    /** Adds a channel and returns its number. The encoding, such as "protobuf", is its schema's too. */
    public int channel(String topic, String encoding, String schemaName, ByteBuffer schema) {
        int schemaId = schemaIds.getOrDefault(schemaName, schemaIds.size() + 1);
        if (schemaIds.putIfAbsent(schemaName, schemaId) == null) {
            define(
                    Op.SCHEMA,
                    new Bytes()
                            .u16(schemaId)
                            .string(schemaName)
                            .string(encoding)
                            .sized(schema));
        }
        int id = messageCounts.size() + 1;
        messageCounts.put(id, 0L);
        define(
                Op.CHANNEL,
                new Bytes().u16(id).u16(schemaId).string(topic).string(encoding).u32(0));
        return id;
    }

    /** Keeps a message in memory until the next flush. */
    public void add(int channel, long timeNanos, ByteBuffer data) {
        if (!messageCounts.containsKey(channel)) {
            throw new IllegalArgumentException("there is no channel " + channel);
        }
        chunkOffsets.computeIfAbsent(channel, id -> new Bytes()).u64(timeNanos).u64(chunk.size());
        chunk.u8(Op.MESSAGE).u64((long) MESSAGE_HEAD_BYTES + data.remaining());
        chunk.u16(channel).u32(messageCounts.merge(channel, 1L, Long::sum));
        chunk.u64(timeNanos).u64(timeNanos).raw(data);
        chunkTimes.accept(timeNanos);
    }

    /** Hands the waiting messages to the operating system, as one chunk. */
    public void flush() throws IOException {
        if (chunk.size() == 0) {
            return;
        }
        Bytes span = span(chunkTimes);
        Bytes head = new Bytes().raw(span).u64(chunk.size()).u32(chunk.crc());
        head.string("").u64(chunk.size());
        outgoing.clear().u8(Op.CHUNK).u64((long) head.size() + chunk.size());
        int chunkBytes = outgoing.raw(head).raw(chunk).size();
        var indexOffsets = new Bytes();
        chunkOffsets.forEach((channel, offsets) -> {
            indexOffsets.u16(channel).u64(dataBytes + outgoing.size());
            outgoing.record(Op.MESSAGE_INDEX, new Bytes().u16(channel).sized(offsets.view()));
        });
        span.u64(dataBytes).u64(chunkBytes).sized(indexOffsets.view());
        span.u64(outgoing.size() - chunkBytes).string("").u64(chunk.size()).u64(chunk.size());
        summarise(Op.CHUNK_INDEX, span);
        chunkCount++;
        times.combine(chunkTimes);
        chunk.clear();
        chunkOffsets.clear();
        chunkTimes = new LongSummaryStatistics();
        append(outgoing);
    }

    /** Flushes, and ends the file with its index. */
    public void finish() throws IOException {
        flush();
        var counts = new Bytes();
        messageCounts.forEach((channel, count) -> counts.u16(channel).u64(count));
        Bytes statistics = new Bytes().u64(times.getCount()).u16(schemaIds.size());
        statistics.u32(messageCounts.size()).u32(0).u32(metadataCount).u32(chunkCount);
        summarise(Op.STATISTICS, statistics.raw(span(times)).sized(counts.view()));

        Bytes dataEnd = dataEnd();
        long start = dataBytes + dataEnd.size();
        var groups = new Bytes();
        var offsets = new Bytes();
        summary.forEach((op, group) -> {
            offsets.record(
                    Op.SUMMARY_OFFSET,
                    new Bytes().u8(op).u64(start + groups.size()).u64(group.size()));
            groups.raw(group);
        });
        long offsetsStart = start + groups.size();
        write(dataEnd.raw(withFooter(groups.raw(offsets), start, offsetsStart)), trailer());
    }

    private void define(int op, Bytes content) {
        chunk.record(op, content);
        summarise(op, content);
    }

    private void summarise(int op, Bytes content) {
        summary.computeIfAbsent(op, unused -> new Bytes()).record(op, content);
    }

    private void append(Bytes records) throws IOException {
        Bytes oldTrailer = trailer();
        int size = records.size();
        dataCrc.update(records.view());
        write(records.raw(trailer()), oldTrailer);
        dataBytes += size;
    }

    /** Writes after the data. If that fails, the old ending is put back, for which even a full disk has room. */
    private void write(Bytes bytes, Bytes oldTrailer) throws IOException {
        try {
            overwrite(bytes);
        } catch (IOException e) {
            try {
                file.truncate(dataBytes + oldTrailer.size());
                overwrite(oldTrailer);
            } catch (IOException again) {
                e.addSuppressed(again);
            }
            throw e;
        }
    }

    private void overwrite(Bytes bytes) throws IOException {
        file.position(dataBytes);
        for (ByteBuffer left = bytes.view(); left.hasRemaining(); ) {
            file.write(left);
        }
    }

    private Bytes trailer() {
        return dataEnd().raw(withFooter(new Bytes(), 0, 0));
    }

    private Bytes dataEnd() {
        return new Bytes().record(Op.DATA_END, new Bytes().u32(dataCrc.getValue()));
    }

    private static Bytes withFooter(Bytes summary, long summaryStart, long offsetsStart) {
        summary.u8(Op.FOOTER).u64(FOOTER_BYTES).u64(summaryStart).u64(offsetsStart);
        return summary.u32(summary.crc()).u64(Op.MAGIC);
    }

    private static Bytes span(LongSummaryStatistics times) {
        boolean none = times.getCount() == 0;
        return new Bytes().u64(none ? 0 : times.getMin()).u64(none ? 0 : times.getMax());
    }
}
