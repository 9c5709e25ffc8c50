package org.sonodrill.anatomy;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class TissueTest {
    @Test
    void reflectsThePublishedShares() {
        assertEquals(0.41, Tissue.MUSCLE.reflectanceAgainst(Tissue.BONE), 0.005);
        assertEquals(0.011, Tissue.FAT.reflectanceAgainst(Tissue.MUSCLE), 0.0005);
        assertEquals(0.999, Tissue.MUSCLE.reflectanceAgainst(Tissue.AIR), 0.0005);
    }

    @Test
    void attenuatesInProportionToFrequency() {
        assertEquals(4.36, Tissue.MUSCLE.attenuationDecibelsPerMetre(4e6) / 100, 1e-9);
    }

    @Test
    void knowsEachTissueByItsTypicalHounsfieldValue() {
        assertEquals(Tissue.AIR, Tissue.ofHounsfield(-1000));
        assertEquals(Tissue.FAT, Tissue.ofHounsfield(-100));
        assertEquals(Tissue.MUSCLE, Tissue.ofHounsfield(45));
        assertEquals(Tissue.BONE, Tissue.ofHounsfield(400));
    }
}
