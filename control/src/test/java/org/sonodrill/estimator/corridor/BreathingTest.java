package org.sonodrill.estimator.corridor;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.sonodrill.v1.Certificate;
import org.sonodrill.v1.VoidCause;

class BreathingTest {
    @Test
    void theModelsOwnBreathingIsMeasuredAndChangesNothing() {
        Bench bench = drilled(2, 1);

        Certificate certificate = bench.certificate();
        assertEquals(0.0018, certificate.getBreathing().getRangeM(), 0.0001);
        assertEquals(0.00155, certificate.getBreathing().getSpeedMPerS(), 0.0001);
        assertEquals(
                bench.plan.certificate().orElseThrow(),
                certificate.toBuilder().clearBreathing().build());
    }

    @Test
    void deeperBreathingWidensTheBoundBeforeTheCutAndMayCostAGrade() {
        Certificate wide = drilled(3, 2.5).certificate();
        Certificate narrow = drilled(1.5, 2.5).certificate();

        assertEquals("A", wide.getGrade());
        assertTrue(wide.getTubeM() > 0.0017 && wide.getStopShortM() > 0.0017, wide.toString());
        assertTrue(
                wide.getBreathing().getCoveredSpeedMPerS() > wide.getBreathing().getSpeedMPerS());
        assertEquals("A", drilled(1.5, 1).certificate().getGrade());
        assertEquals("B", narrow.getPromisedGrade());
    }

    @Test
    void theCutIsNotBegunIfNoGradeIsLeft() {
        var bench = new Bench(Channel.withClearance(-0.5));
        bench.motion = seconds -> Bench.breathing(seconds).times(2.5);

        while (bench.controller.certificate().refusal().isEmpty()) {
            bench.step(true);
            assertTrue(bench.truth().tip().x() < -Channel.LENGTH_METRES);
        }

        assertEquals(VoidCause.VOID_CAUSE_BREATHING, bench.certificate().getVoidCause());
    }

    @Test
    void theDrillWaitsBeforeTheBoneUntilItHasSeenABreath() {
        var bench = new Bench(Channel.withClearance(2), -0.056);

        while (bench.truth().tip().x() < -Channel.LENGTH_METRES - 0.002) {
            bench.step(true);
        }

        assertEquals(6.5, bench.seconds(), 0.5);
    }

    @Test
    void inBoneTheGradeIsNeverLoweredButTheCertificateVoided() {
        var bench = new Bench(Channel.withClearance(1.5));
        bench.motion = seconds -> Bench.breathing(seconds).times(seconds > 10 ? 2.5 : 1);

        while (bench.command == null || bench.command.contradiction().isEmpty()) {
            bench.step(true);
            assertTrue(bench.seconds() < 14);
        }

        assertEquals(VoidCause.VOID_CAUSE_BREATHING, bench.certificate().getVoidCause());
        assertEquals("", bench.certificate().getGrade());
        assertEquals("A", bench.certificate().getPromisedGrade());
    }

    @Test
    void underAnyBreathingADrillWithAValidCertificateIsInsideItsBound() {
        var random = new SplittableRandom(15);
        int widened = 0;
        for (int n = 0; n < 40; n++) {
            double scale = random.nextDouble(0.5, 3.5);
            double rate = random.nextDouble(0.7, 1.6);
            double phase = random.nextDouble(4);
            var bench = new Bench(Channel.withClearance(3));
            bench.motion = seconds -> Bench.breathing(rate * seconds + phase).times(scale);
            do {
                bench.step(true);
                if (bench.controller.isInBone()) {
                    // The made-up peaks' own share is 1 mm, which this exact bench has no use for.
                    double allowed = bench.certificate().getTubeM() - 0.0008;
                    assertTrue(
                            bench.truth().lateralMetres() < allowed
                                    && bench.truth().tip().x() < -0.0006,
                            "run " + n);
                }
            } while (!bench.controller.hasArrived()
                    && bench.command.contradiction().isEmpty()
                    && bench.seconds() < 40);
            widened += bench.controller.hasArrived() && bench.certificate().getStopShortM() > 0.0012 ? 1 : 0;
        }
        assertTrue(widened >= 15, widened + " were widened");
    }

    private static Bench drilled(double clearanceMillimetres, double breaths) {
        var bench = new Bench(Channel.withClearance(clearanceMillimetres));
        bench.motion = seconds -> Bench.breathing(seconds).times(breaths);
        bench.runToGoal();
        return bench;
    }
}
