package org.sonodrill.operation.setup;

import org.apiguardian.api.API;
import org.sonodrill.anatomy.Side;
import org.sonodrill.control.anatomy.CorridorSections;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.planning.Case;
import org.sonodrill.v1.Corridor;

/** The corridor of a case's screw. */
@API(status = API.Status.INTERNAL)
public final class CaseCorridor {
    private static final PerCase<Corridor> CORRIDORS = new PerCase<>(CaseCorridor::cut);

    private CaseCorridor() {}

    public static Corridor of(Case plan) {
        return CORRIDORS.of(plan);
    }

    private static Corridor cut(Case plan) {
        DistanceField bone = CorridorSections.fieldAround(
                plan.labels(), plan.level().verseLabel(), plan.screw(), plan.drillDiameterMetres());
        return CorridorSections.of(bone, plan.screw(), plan.drillDiameterMetres(), plan.side() == Side.LEFT);
    }
}
