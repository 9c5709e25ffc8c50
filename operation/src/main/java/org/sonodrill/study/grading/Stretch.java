package org.sonodrill.study.grading;

import org.sonodrill.geometry.Vec3;

/** A straight piece of a drill's axis, in patient coordinates. It may be a single point. */
record Stretch(Vec3 from, Vec3 to) {}
