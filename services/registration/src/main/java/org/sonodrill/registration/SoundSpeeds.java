package org.sonodrill.registration;

/**
 * The shares by which sound in this patient's fat and muscle is faster than the textbook says.
 *
 * @param frames how many frames the estimate rests on
 */
record SoundSpeeds(double fat, double muscle, int frames) {
    static final SoundSpeeds NOMINAL = new SoundSpeeds(0, 0, 0);
}
