package org.sonodrill.simulator.bench;

import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;

/** The calibrations of one arm and its tool, which a lab would measure. They say nothing about the patient. */
public record Mounting<T extends Frame>(
        Pose<Frame.Tracker, Frame.Base> trackerFromBase,
        Pose<Frame.Flange, T> flangeFromTool,
        Pose<Frame.Marker, T> markerFromTool) {}
