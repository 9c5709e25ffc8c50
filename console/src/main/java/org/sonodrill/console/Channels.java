package org.sonodrill.console;

import io.grpc.Channel;

/** The operator's channels to the five services. The page learns nothing in any other way. */
public record Channels(
        Channel tracking, Channel segmentation, Channel registration, Channel estimator, Channel robot) {}
