package org.sonodrill.operation.grade;

/** What is in a bore. */
enum Filling {
    AIR,
    /** Water, gel or blood. */
    FLUID,
    METAL;

    /** Cortical bone stays under this, and even a thin pin of titanium reads more. */
    private static final double MIN_METAL_HU = 2200;

    /** Darker than any fat, with a CT's noise. */
    private static final double MAX_AIR_HU = -350;

    /** Bone and soft tissue count as fluid: only their shape tells them from it. */
    static Filling of(double hounsfield) {
        return hounsfield > MIN_METAL_HU ? METAL : hounsfield < MAX_AIR_HU ? AIR : FLUID;
    }
}
