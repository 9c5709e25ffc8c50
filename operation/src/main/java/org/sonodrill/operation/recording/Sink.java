package org.sonodrill.operation.recording;

import com.google.protobuf.Message;

/** Takes the messages of a recording. Each topic has one type. */
@FunctionalInterface
interface Sink {
    void add(String topic, long timeNanos, Message message);
}
