package org.sonodrill.planning.labels;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;

final class BoneNamesTest {
    @Test
    void readsLevelsAsPeopleNameThem() {
        assertEquals(Optional.of(19), BoneNames.ofSegment("Th12"));
        assertEquals(Optional.of(21), BoneNames.ofSegment("Lumbar vertebra 2"));
        assertEquals(Optional.of(LabelScheme.SACRUM), BoneNames.ofSegment("vertebrae_S1"));
        assertEquals(Optional.empty(), BoneNames.ofSegment("L2-L3"));
        assertEquals(Optional.empty(), BoneNames.ofSegment("lumbar vertebral column"));
        assertEquals(Optional.of(23), BoneNames.ofFile(Path.of("L1", "patient 7_l4.stl")));
    }
}
