package org.sonodrill.estimator.corridor;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sonodrill.control.Decision;
import org.sonodrill.control.DrillController;
import org.sonodrill.control.Observation;
import org.sonodrill.estimator.noise.Gauge;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.v1.Certificate;
import org.sonodrill.v1.CorridorSection;
import org.sonodrill.v1.ErrorBound;
import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.SteadyBudget;
import org.sonodrill.v1.SteadyError;

/** The certificate under an error budget, against errors that are drawn. */
class BudgetedBoundTest {
    private static final double SHIFT = 0.0005;
    private static final double TILT = 0.012;
    private static final double WALL = 0.0004;
    private static final double SWELLING = 0.0002;
    private static final double CORRELATION = 0.006;

    /** A mean peak of 0.2 mm and 0.35 mm for a hold, with no scatter. */
    private static final double PASSING = 0.00055;

    @ParameterizedTest
    @ValueSource(doubles = {2, 2.5, 3})
    void theBoundHoldsAndIsNearTheRateAtWhichDrawnErrorsPassAWall(double clearanceMm) {
        ProcedureSetup setup = budgeted(clearanceMm, 1)
                .setNoiseModelJson(Channel.model(1e-6, 0).toJson())
                .build();
        double bound = certify(setup).getBudgeted().getDrillWorseThanA();

        var random = new SplittableRandom(1);
        int draws = 4000;
        int passed = 0;
        for (int n = 0; n < draws; n++) {
            passed += passesAWall(setup, random) ? 1 : 0;
        }
        double rate = (double) passed / draws;
        assertTrue(rate - 2 * Math.sqrt(rate / draws) <= bound, rate + " against " + bound);
        assertTrue(bound < 3 * rate, rate + " against " + bound);
    }

    @Test
    void theGradeIsTheBestWhoseBoundIsWithinTheRisk() {
        List<Certificate> verdicts = List.of(
                certify(budgeted(5, 1).build()),
                certify(budgeted(3, 1).build()),
                certify(budgeted(1, 1).build()));

        assertEquals(
                List.of("A", "B", ""),
                verdicts.stream().map(Certificate::getGrade).toList());
        assertTrue(verdicts.get(0).getBudgeted().getDrillWorseThanA() <= 0.0005);
        assertTrue(verdicts.get(1).getBudgeted().getDrillWorseThanA() > 0.0005);
        assertTrue(verdicts.get(1).getBudgeted().getDrillWorseThanB() <= 0.0005);
        assertTrue(verdicts.get(2).getBudgeted().getDrillWorseThanB() > 0.0005);
        assertTrue(
                verdicts.get(2).getAdvice().contains("probe calibration"),
                verdicts.get(2).getAdvice());
    }

    @Test
    void aScrewThatIsWiderByAMillimetreHasTheRiskOfADrillWithThatMuchLessRoom() {
        assertEquals(
                certify(budgeted(3, 1).build()).getBudgeted().getDrillWorseThanA(),
                certify(budgeted(4, 1).build()).getBudgeted().getScrewWorseThanA(),
                1e-9);
    }

    @Test
    void motionThatNoFrameShowsCostsItsWholePeak() {
        SteadyError.Builder unseen = errors(0).get(0).toBuilder().setSource("across_plane");
        unseen.addUnseenPeaksBuilder().getTipMBuilder().setX(0.0003).setY(0.0006);
        unseen.addUnseenPeaksBuilder().getTipMBuilder().setX(-0.0002).setY(0.0004);
        ProcedureSetup.Builder blind = budgeted(4, 1);
        blind.getSteadyBudgetBuilder().addExpected(unseen);

        Certificate seeing = certify(budgeted(4, 1).build());
        Certificate widened = certify(blind.build());

        assertEquals(seeing.getStopShortM() + 0.0005, widened.getStopShortM(), 1e-5);
        assertEquals(0.001, widened.getBudgeted().getUnseenM(), 1e-9);
        // Two of the walls are a millimetre nearer, and none is more.
        double risk = widened.getBudgeted().getDrillWorseThanA();
        assertTrue(risk > certify(budgeted(3.4, 1).build()).getBudgeted().getDrillWorseThanA());
        assertTrue(risk < certify(budgeted(3, 1).build()).getBudgeted().getDrillWorseThanA());
    }

    @Test
    void theSteadyErrorOfDepthIsPaidOnce() {
        Certificate certificate = certify(budgeted(5, 1)
                .setNoiseModelJson(Channel.model(1e-6, 0).toJson())
                .build());
        // Pr{Z > 3.29} = 0.0005
        assertEquals(PASSING + 3.29 * SHIFT, certificate.getStopShortM(), 0.00002);
    }

    @Test
    void whatTheProbeSeesDecides() {
        CertifiedPlan expected = CertifiedPlan.of(budgeted(5, 1).build());
        assertTrue(expected.certificate().orElseThrow().getBudgeted().getExpected());

        Certificate binding =
                expected.start(seeing(errors(1.5)), () -> 0).certificate().orElseThrow();
        assertEquals("B", binding.getGrade());
        assertEquals(false, binding.getBudgeted().getExpected());

        for (List<SteadyError> unusable : List.of(errors(4), List.<SteadyError>of())) {
            DrillController refusing = expected.start(seeing(unusable), () -> 0);
            assertTrue(refusing.refusal().orElseThrow().length() > 20);
            assertInstanceOf(Decision.Stop.class, refusing.step(seeing(unusable), DrillController.Order.FEED));
            assertEquals("", refusing.certificate().orElseThrow().getPromisedGrade());
        }
    }

    @Test
    void theBoundsAtLargerRisksAreExceededAboutAsOftenAsTheySay() {
        ProcedureSetup setup = budgeted(3, 1)
                .setNoiseModelJson(Channel.model(1e-6, 0).toJson())
                .build();
        ErrorBound bound = certify(setup).getBudgeted().getBounds(1);

        assertEquals(0.1, bound.getRisk());
        // Pr{|e| > r} = exp(−r²/2σ²), and the passing error may lie towards a corner of the gauge.
        assertEquals(
                SHIFT * Math.sqrt(-2 * Math.log(0.1)) + PASSING / Math.cos(Math.PI / 16), bound.getLateralM(), 0.00002);
        ProcedureSetup atBound = budgeted(3 + 1000 * bound.getBreachM(), 1).build();
        var random = new SplittableRandom(2);
        long passed = IntStream.range(0, 1500)
                .filter(n -> passesAWall(atBound, random))
                .count();
        assertTrue(passed <= 150 && passed > 40, passed + " of 1500");
    }

    @Test
    void labelsThatAreWorseThanTheBudgetWidenTheWallsErrorToo() {
        CertifiedPlan expected = CertifiedPlan.of(budgeted(5, 1).build());
        Vec3 tip = Vec3.X.times(-0.1);
        var worse = new Observation(
                0, () -> 0, Pose.identity(), tip, Vec3.X, new DrillState(tip, 0, 0), 0, false, errors(1), 9, null);

        assertEquals(
                "A",
                expected.start(seeing(errors(1)), () -> 0)
                        .certificate()
                        .orElseThrow()
                        .getGrade());
        assertEquals(
                "B", expected.start(worse, () -> 0).certificate().orElseThrow().getGrade());
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.9, 0.985, 0.999})
    void aWallBesideItsNeighbourCountsForAtLeastWhatItAdds(double correlation) {
        var random = new SplittableRandom(3);
        int draws = 400_000;
        long alone = IntStream.range(0, draws)
                .filter(n -> {
                    double y = random.nextGaussian();
                    return y > 1.5
                            && correlation * y + Math.sqrt(1 - correlation * correlation) * random.nextGaussian()
                                    <= 1.48;
                })
                .count();
        double bound = draws * GaussianUnion.beyondAlone(1.5, 1.48, correlation);

        assertTrue(
                bound > (double) alone - 3 * Math.sqrt((double) alone) && bound < 1.3 * (double) alone,
                bound + " against " + alone);
    }

    @Test
    void refusesWhatIsNoCovariance() {
        for (double wrong : new double[] {Double.NaN, -1, Double.POSITIVE_INFINITY}) {
            ProcedureSetup.Builder setup = budgeted(5, 1);
            setup.getSteadyBudgetBuilder().getExpectedBuilder(0).setCovariance(6, wrong);
            assertThrows(IllegalArgumentException.class, () -> CertifiedPlan.of(setup.build()));
        }
    }

    /** The walls' error is a sum of plane waves over a tube of 8 mm. */
    private static boolean passesAWall(ProcedureSetup setup, SplittableRandom random) {
        var error = new DrillState(
                gaussian(random).times(SHIFT), TILT * random.nextGaussian(), TILT * random.nextGaussian());
        double swelling = SWELLING * random.nextGaussian();
        Vec3[] waves = new Vec3[12];
        Arrays.setAll(waves, n -> gaussian(random).times(1 / CORRELATION));
        double[] phases = random.doubles(waves.length, 0, 2 * Math.PI).toArray();
        for (CorridorSection section : setup.getCorridor().getSectionsList()) {
            for (int side = 0; side < Gauge.SIDES; side++) {
                double spare = section.getGradeAOffsetsM(side)
                        + swelling
                        - PASSING
                        - Gauge.towards(side, error, section.getXM());
                var place = new Vec3(section.getXM(), 0.004 * Gauge.normalY(side), 0.004 * Gauge.normalZ(side));
                boolean inReach = spare < 5 * WALL;
                for (int n = 0; n < waves.length && inReach; n++) {
                    spare += WALL * Math.sqrt(2.0 / waves.length) * Math.cos(waves[n].dot(place) + phases[n]);
                }
                if (spare < 0) {
                    return true;
                }
            }
        }
        return false;
    }

    private static Vec3 gaussian(SplittableRandom random) {
        return new Vec3(random.nextGaussian(), random.nextGaussian(), random.nextGaussian());
    }

    private static ProcedureSetup.Builder budgeted(double clearanceMm, double factor) {
        return Channel.withClearance(clearanceMm)
                .setSteadyBudget(SteadyBudget.newBuilder()
                        .addAllExpected(errors(factor))
                        .setWallSigmaM(WALL)
                        .setWallCorrelationM(CORRELATION)
                        .setSwellingSigmaM(SWELLING)
                        .setScrewExcessRadiusM(0.001));
    }

    private static List<SteadyError> errors(double factor) {
        SteadyError.Builder error = SteadyError.newBuilder().setSource("probe_calibration");
        for (int n = 0; n < 25; n++) {
            error.addCovariance(n % 6 == 0 ? Math.pow(factor * (n < 18 ? SHIFT : TILT), 2) : 0);
        }
        return List.of(error.build());
    }

    private static Observation seeing(List<SteadyError> errors) {
        Vec3 tip = Vec3.X.times(-0.1);
        return new Observation(
                0, () -> 0, Pose.identity(), tip, Vec3.X, new DrillState(tip, 0, 0), 0, false, errors, 1, null);
    }

    private static Certificate certify(ProcedureSetup setup) {
        return CertifiedPlan.of(setup).certificate().orElseThrow();
    }
}
