package org.sonodrill.simulator.world;

import static org.sonodrill.hardware.ArmSpec.JOINTS;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sonodrill.anatomy.Tissue;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ArmSpec;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Size;
import org.sonodrill.simulator.arm.ArmErrors;

/**
 * The errors that one operation draws from a budget, and keeps to its end. Each has a random stream of its own, so a
 * seed gives a source the same error whatever the other sources are, and twice the error for twice the spread.
 */
public record SteadyErrors(ErrorBudget budget, long seed) {

    // What keeps the draws of a much enlarged world physical.
    private static final double MIN_MASS_FACTOR = 0.2;
    private static final double MIN_BEAM_FACTOR = 0.5;
    private static final double MIN_SKIN_METRES = 0.0002;

    /**
     * Where a tool and its arm really are, in the frames in which they are believed to be.
     *
     * @param tool about the drill's tip or the centre of the probe's face
     */
    public record OfTool(Offset tool, Offset base, ArmErrors arm) {
        public static final OfTool NONE = new OfTool(Offset.NONE, Offset.NONE, ArmErrors.NONE);
    }

    /** Returns how far a vertebra's surface lies outside its label's, at each place, beside {@link #swellingMetres}. */
    public SmoothField surfaceMetres(int label) {
        return new SmoothField(
                budget.get(Size.SURFACE_RMS), budget.get(Size.SURFACE_CORRELATION), stream(Size.SURFACE_RMS, label));
    }

    /** Returns how far every vertebra's surface lies outside its label's. */
    public double swellingMetres() {
        return gaussian(Size.SWELLING_SIGMA, 0);
    }

    /** Returns how a vertebra has moved on the one below. Its x is to the right, y forwards and z along the spine. */
    public Offset jointBelow(int label) {
        return new Offset(
                vector(stream(Size.JOINT_SHIFT_SIGMA, label)).times(budget.get(Size.JOINT_SHIFT_SIGMA)),
                new Vec3(
                        gaussian(Size.JOINT_FLEXION_SIGMA, label),
                        gaussian(Size.JOINT_BENDING_SIGMA, label),
                        gaussian(Size.JOINT_TWIST_SIGMA, label)));
    }

    public OfTool drill() {
        return ofTool(0, Size.DRILL_SHIFT_RMS, Size.DRILL_TURN_RMS);
    }

    public OfTool probe() {
        return ofTool(1, Size.PROBE_SHIFT_RMS, Size.PROBE_TURN_RMS);
    }

    /** Returns the x, y and z of what the tracker adds to a marker's place. */
    public List<SmoothField> trackerBiasMetres() {
        return IntStream.range(0, 3)
                .mapToObj(axis -> new SmoothField(
                        budget.get(Size.TRACKER_BIAS_RMS) / Math.sqrt(3),
                        budget.get(Size.TRACKER_CORRELATION),
                        stream(Size.TRACKER_BIAS_RMS, axis)))
                .toList();
    }

    /** Returns how many milliseconds after its timestamp a volume is really taken. */
    public long scannerLateMillis() {
        return Math.round(1000 * gaussian(Size.TIME_SIGMA, 0));
    }

    public double indentationMetres() {
        return budget.get(Size.MAX_INDENTATION)
                * stream(Size.MAX_INDENTATION, 0).nextDouble();
    }

    /** Returns how far the patient moves cranially for each metre that breathing lifts them. */
    public double breathingAlongSpine() {
        return withAnySign(Size.BREATHING_ALONG_SPINE);
    }

    /** Returns how far a breath of the usual depth turns the patient about their left-right axis. */
    public double breathingPitchRadians() {
        return withAnySign(Size.BREATHING_PITCH);
    }

    /** Returns the beam's width as a multiple of the stated one, both along the array and across it. */
    public double beamFactor() {
        return Math.max(MIN_BEAM_FACTOR, 1 + uniform(Size.MAX_BEAM_ERROR, stream(Size.MAX_BEAM_ERROR, 0)));
    }

    public double skinMetres() {
        double thinnest = Tissue.SKIN_THICKNESS_METRES - budget.get(Size.MAX_SKIN_THINNER);
        double span = budget.get(Size.MAX_SKIN_THINNER) + budget.get(Size.MAX_SKIN_THICKER);
        return Math.max(
                MIN_SKIN_METRES,
                thinnest + span * stream(Size.MAX_SKIN_THICKER, 0).nextDouble());
    }

    /** Returns how far above its nominal value the border between fat and muscle lies. */
    public double fatBorderErrorHounsfield() {
        return uniform(Size.MAX_FAT_BORDER_ERROR, stream(Size.MAX_FAT_BORDER_ERROR, 0));
    }

    private OfTool ofTool(int arm, Size shift, Size turn) {
        SplittableRandom masses = stream(Size.MASS_SIGMA, arm);
        SplittableRandom biases = stream(Size.MAX_TORQUE_BIAS, arm);
        return new OfTool(
                new Offset(ofRms(shift, arm), ofRms(turn, arm)),
                new Offset(ofRms(Size.BASE_SHIFT_RMS, arm), ofRms(Size.BASE_TURN_RMS, arm)),
                new ArmErrors(
                        IntStream.range(0, JOINTS)
                                .mapToObj(joint -> budget.get(
                                        joint < ArmSpec.FIRST_WRIST_JOINT ? Size.ARM_FRICTION : Size.WRIST_FRICTION))
                                .toList(),
                        Stream.generate(() -> Math.max(
                                        MIN_MASS_FACTOR, 1 + budget.get(Size.MASS_SIGMA) * masses.nextGaussian()))
                                .limit(JOINTS + 1)
                                .toList(),
                        Stream.generate(() -> uniform(Size.MAX_TORQUE_BIAS, biases))
                                .limit(JOINTS)
                                .toList()));
    }

    private double gaussian(Size sigma, int index) {
        return budget.get(sigma) * stream(sigma, index).nextGaussian();
    }

    private double uniform(Size max, SplittableRandom random) {
        return budget.get(max) * random.nextDouble(-1, 1);
    }

    private double withAnySign(Size size) {
        return budget.get(size) * (stream(size, 0).nextBoolean() ? 1 : -1);
    }

    private Vec3 ofRms(Size rms, int index) {
        return vector(stream(rms, index)).times(budget.get(rms) / Math.sqrt(3));
    }

    private static Vec3 vector(SplittableRandom random) {
        return new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian());
    }

    private SplittableRandom stream(Size size, int index) {
        return new SplittableRandom(new SplittableRandom(seed).nextLong()
                        + 1000L * size.path().hashCode()
                        + index)
                .split();
    }
}
