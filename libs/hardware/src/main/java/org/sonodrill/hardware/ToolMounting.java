package org.sonodrill.hardware;

import static org.apiguardian.api.API.Status.INTERNAL;

import org.apiguardian.api.API;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;

/** The calibrations of one arm and its tool, which a lab measures. They say nothing about the patient. */
@API(status = INTERNAL)
public record ToolMounting<T extends Frame>(
        Pose<Frame.Tracker, Frame.Base> trackerFromBase,
        Pose<Frame.Flange, T> flangeFromTool,
        Pose<Frame.Marker, T> markerFromTool) {}
