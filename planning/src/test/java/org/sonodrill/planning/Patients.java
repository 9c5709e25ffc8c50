package org.sonodrill.planning;

import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.function.Predicate;
import org.junit.jupiter.api.function.Executable;
import org.sonodrill.anatomy.GeneratedPatient;
import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Side;
import org.sonodrill.anatomy.SpineGenerator;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/** What the tests plan on. The generated patient is made and planned once, when first used. */
final class Patients {
    static final int L3 = Level.L3.verseLabel();

    private Patients() {}

    static final class Generated {
        static final GeneratedPatient PATIENT = SpineGenerator.generate(1);
        static final Case L3_LEFT = planned(Planner.plan(PATIENT.ct(), PATIENT.labels(), Level.L3, Side.LEFT));

        private Generated() {}
    }

    static Case planned(PlanResult result) {
        return assertInstanceOf(PlanResult.Planned.class, result, result::toString)
                .plan();
    }

    static PlanResult.Refused refused(String words, PlanResult result) {
        var refusal = assertInstanceOf(PlanResult.Refused.class, result);
        assertTrue(refusal.reason().contains(words), refusal.reason());
        return refusal;
    }

    static double numberAfter(String words, String text) {
        return Double.parseDouble(
                text.substring(text.indexOf(words) + words.length()).split(" ", 2)[0]);
    }

    static void assertBadInput(String words, Executable action) {
        String message =
                String.valueOf(assertThrows(BadInputException.class, action).getMessage());
        assertTrue(message.contains(words), message);
    }

    /** Returns a vertebra of simple solids, whose left pedicle is a cylinder of that width along {@link #axis}. */
    static Volume phantom(double leftWidthMm, Predicate<Vec3> neighbourMm) {
        Grid grid = Grid.covering(Vec3.ofMillimetres(-30.2, -56.2, -16.2), Vec3.ofMillimetres(30, 24, 16), 0.0005);
        byte[] values = new byte[grid.voxelCount()];
        for (int k = 0; k < grid.nk(); k++) {
            for (int j = 0; j < grid.nj(); j++) {
                for (int i = 0; i < grid.ni(); i++) {
                    Vec3 p = grid.pointAt(i, j, k).times(1000);
                    boolean body = Math.abs(p.x()) < 24 && Math.abs(p.y()) < 18 && Math.abs(p.z()) < 13;
                    boolean pedicle = p.y() > -32
                            && p.y() < 0
                            && Math.hypot(Math.abs(p.x()) - 14, p.z()) < (p.x() < 0 ? leftWidthMm / 2 : 5);
                    boolean lamina = p.y() > -38 && p.y() < -30 && Math.abs(p.x()) < 24 && Math.abs(p.z()) < 10;
                    boolean spinous = p.y() > -54 && p.y() < -30 && Math.abs(p.x()) < 3 && Math.abs(p.z()) < 8;
                    values[grid.offset(i, j, k)] =
                            (byte) (body || pedicle || lamina || spinous ? L3 : neighbourMm.test(p) ? L3 - 1 : 0);
                }
            }
        }
        return Volume.ofUnsignedBytes(grid, values);
    }

    /** Returns a screw down the phantom's left pedicle, moved to the right by so much. The front cortex is at 18. */
    static ScrewAxis axis(double offsetMm, double tipYMm) {
        return new ScrewAxis(Vec3.ofMillimetres(offsetMm - 14, -38, 0), Vec3.ofMillimetres(offsetMm - 14, tipYMm, 0));
    }
}
