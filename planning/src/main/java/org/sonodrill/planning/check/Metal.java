package org.sonodrill.planning.check;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.apiguardian.api.API;
import org.sonodrill.anatomy.Skin;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.imaging.VoxelBox;
import org.sonodrill.planning.shape.Boxes;
import org.sonodrill.planning.shape.Cortex;
import org.sonodrill.planning.shape.Lengths;
import org.sonodrill.planning.shape.Vertebra;

/** Finds implants in a CT: in the pedicle, on the drill's way to it, and elsewhere in the vertebra. */
@API(status = INTERNAL)
public final class Metal {
    /** Cortical bone stays under 2000 HU. Titanium, the lightest implant metal, fills a 12-bit CT's range to 3071. */
    static final double MIN_HU = 2500;

    /** 4 mm of a guide wire. The overshoot of a sharp kernel on dense cortex is in single voxels. */
    private static final double MIN_CUBIC_METRES = 8e-9;

    /** Half of a wide pedicle: metal this close to the axis is in it, even if the label was drawn around the metal. */
    private static final double PEDICLE_REACH = 0.007;

    /** Room for the drill's error beside the screw. */
    private static final double GAP = 0.002;

    private static final double MAX_SKIN_DEPTH = 0.15;

    private final Volume ct;
    private final Vertebra vertebra;

    Metal(Volume ct, Vertebra vertebra) {
        this.ct = ct;
        this.vertebra = vertebra;
    }

    /** Returns what metal a screw would meet between the skin and its tip, or that shares its pedicle. */
    Optional<String> near(ScrewAxis screw, double diameterMetres) {
        double skin = Skin.of(ct)
                .crossing(screw.entry(), screw.direction().times(-1))
                .map(screw.entry()::distanceTo)
                .orElse(MAX_SKIN_DEPTH);
        var path = new ScrewAxis(screw.pointAt(-skin), screw.tip());
        ToDoubleFunction<Vec3> along = point -> point.minus(screw.entry()).dot(screw.direction());
        List<Vec3> found = find(Boxes.around(ct.grid(), List.of(path.entry(), path.tip()), PEDICLE_REACH), point -> {
            boolean inPedicle =
                    along.applyAsDouble(point) > 0 && vertebra.local(point).y() < vertebra.posteriorWallMetres();
            return Cortex.distance(point, path) < (inPedicle ? PEDICLE_REACH : diameterMetres / 2 + GAP);
        });
        if (found.isEmpty()) {
            return Optional.empty();
        }
        var depths = found.stream().mapToDouble(along).summaryStatistics();
        double nearest = found.stream()
                .mapToDouble(point -> Cortex.distance(point, path))
                .min()
                .orElseThrow();
        return Optional.of("the CT shows metal "
                + (nearest < diameterMetres / 2
                        ? "on the screw's axis"
                        : Lengths.mm(nearest) + " from the screw's axis")
                + ", from " + place(depths.getMin()) + " to " + place(depths.getMax()) + " the entry: " + size(found)
                + ". Choose another pedicle, or plan on a CT from after the implant's removal");
    }

    /** Returns the size of the metal in the vertebra and on its surface, as in "310 mm3 at up to 3071 HU". */
    Optional<String> inVertebra() {
        List<Vec3> found = find(
                VoxelBox.covering(ct.grid(), vertebra.field().grid()),
                point -> vertebra.field().at(point) < GAP);
        return found.isEmpty() ? Optional.empty() : Optional.of(size(found));
    }

    /** Returns the centres of the voxels of metal in a place, or none if they are too few to be any. */
    private List<Vec3> find(VoxelBox around, Predicate<Vec3> place) {
        Grid grid = ct.grid();
        VoxelBox box = around.within(grid, 0);
        List<Vec3> found = new ArrayList<>();
        for (int k = box.k0(); k <= box.k1(); k++) {
            for (int j = box.j0(); j <= box.j1(); j++) {
                for (int i = box.i0(); i <= box.i1(); i++) {
                    if (ct.at(i, j, k) >= MIN_HU && place.test(grid.pointAt(i, j, k))) {
                        found.add(grid.pointAt(i, j, k));
                    }
                }
            }
        }
        return found.size() * Boxes.voxelCubicMetres(grid) < MIN_CUBIC_METRES ? List.of() : found;
    }

    private String size(List<Vec3> found) {
        return String.format(
                Locale.ROOT,
                "%.0f mm3 at up to %.0f HU",
                found.size() * Boxes.voxelCubicMetres(ct.grid()) * 1e9,
                found.stream().mapToDouble(point -> ct.nearest(point, 0)).max().orElseThrow());
    }

    private static String place(double alongMetres) {
        return Lengths.mm(Math.abs(alongMetres)) + (alongMetres < 0 ? " before" : " past");
    }
}
