package org.sonodrill.segmentation;
public final class RidgeShadowDetector implements BoneDetector { public void detect(Slices s, float[] p) {} }
