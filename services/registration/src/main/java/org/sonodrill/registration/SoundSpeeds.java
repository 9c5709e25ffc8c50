package org.sonodrill.registration;

/**
 * The shares by which sound in this patient's fat and muscle is faster than the textbook says.
 *
 * @param frames how many frames the estimate rests on
 */
record SoundSpeeds(double fat, double muscle, int frames) {
    static final SoundSpeeds NOMINAL = new SoundSpeeds(0, 0, 0);

    /** Returns speeds that a single frame hardly changes. */
    static SoundSpeeds settled(double fat, double muscle) {
        return new SoundSpeeds(fat, muscle, EchoFit.MAX_MEMORY_FRAMES);
    }
}
