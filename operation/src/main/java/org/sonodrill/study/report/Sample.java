package org.sonodrill.study.report;

import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.TrackedVolume;

/** One frame as it left each stage of perception. Slices without surface points may be blank. */
public record Sample(TrackedVolume volume, BoneSurface surface, Measurement measurement) {}
