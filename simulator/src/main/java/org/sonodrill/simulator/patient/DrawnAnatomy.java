package org.sonodrill.simulator.patient;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget.Source;
import org.sonodrill.imaging.Volume;
import org.sonodrill.simulator.patient.ScannedSpine.Vertebra;
import org.sonodrill.simulator.world.Offset;
import org.sonodrill.simulator.world.SteadyErrors;

/** A patient whose vertebrae differ from their labels, and have moved at their joints, by one operation's errors. */
public final class DrawnAnatomy implements Anatomy {
    /** Tissue moves with the target alone up to the first distance from it, and with all vertebrae from the second. */
    private static final double RIGID_METRES = 0.0015;

    private static final double WARPED_METRES = 0.004;

    /** A CT shows a cortex brightest once or twice this deep, and spreads it this far outside. */
    private static final double CORTEX_PEAK_METRES = 0.0006;

    private static final double HALO_METRES = 0.002;

    /** A new CT's voxels are about this wide, and hold a share of each side of the surface. */
    private static final double VOXEL_METRES = 0.0008;

    private final Volume ct;
    private final double sliceMetres;
    private final int targetLabel;
    private final @Nullable Volume exactLabels;
    private final List<Integer> upperLabels;
    private final List<RealVertebra> all = new ArrayList<>();
    private final SoftTissueWarp warp;
    private final RealVertebra realTarget;
    private final Volume target;
    private final Volume neighbours;

    public DrawnAnatomy(Volume ct, ScannedSpine spine, SteadyErrors errors) {
        this.ct = ct;
        sliceMetres = new LabelledAnatomy(ct, spine.labels()).sliceMetres();
        targetLabel = spine.target().label();
        boolean mislabelled =
                errors.budget().has(Source.LABEL_SURFACE) || errors.budget().has(Source.LABEL_SIZE);
        exactLabels = mislabelled ? null : spine.labels();
        List<Vertebra> scanned = spine.vertebrae();
        upperLabels = scanned.stream().skip(1).map(Vertebra::label).toList();

        // Each pose is chained up from the lowest vertebra, and then taken relative to the target's.
        List<Pose<Patient, Patient>> poses = new ArrayList<>(List.of(Pose.identity()));
        for (int n = 1; n < scanned.size(); n++) {
            poses.add(poses.get(n - 1).times(joint(scanned.get(n - 1), scanned.get(n), errors)));
        }
        int place = scanned.indexOf(spine.target());
        for (int n = 0; n < scanned.size(); n++) {
            Pose<Patient, Patient> pose =
                    n == place ? Pose.identity() : poses.get(place).inverse().times(poses.get(n));
            all.add(new RealVertebra(spine, scanned.get(n), pose, errors));
        }

        warp = new SoftTissueWarp(all, spine.entry());
        List<RealVertebra> others = new ArrayList<>(all);
        realTarget = others.remove(place);
        target = RealVertebra.paint(List.of(realTarget), ScannedSpine.TARGET_SPACING_METRES);
        neighbours = RealVertebra.paint(others, ScannedSpine.NEIGHBOUR_SPACING_METRES);
    }

    /** A joint turns about the point between two centroids, which lies at the back of the disc. */
    private static Pose<Patient, Patient> joint(Vertebra lower, Vertebra upper, SteadyErrors errors) {
        Vec3 rise = upper.centroid().minus(lower.centroid());
        Vec3 along = rise.z() > Math.abs(rise.x()) ? rise.unit() : Vec3.Z;
        Vec3 right = Vec3.X.across(along).unit();
        Rotation axes = Rotation.ofAxes(right, along.cross(right), along);
        Offset moved = errors.jointBelow(upper.label());
        return new Offset(axes.apply(moved.shiftMetres()), axes.apply(moved.turnRadians()))
                .about(lower.centroid().towards(upper.centroid(), 0.5));
    }

    /** Returns the label of the upper vertebra of each joint, the most caudal first. */
    public List<Integer> joints() {
        return upperLabels;
    }

    @Override
    public double hounsfieldAt(Vec3 point) {
        return ct.interpolate(warp.scannedPlaceOf(point));
    }

    @Override
    public double exactHounsfieldAt(Vec3 point) {
        return hounsfieldAt(point.plus(nearestTo(point).towardsLabelAt(point)));
    }

    @Override
    public double rescannedHounsfieldAt(Vec3 point) {
        double level = realTarget.levelAt(point);
        if (level > WARPED_METRES) {
            return hounsfieldAt(point);
        }
        Vec3 rigid = point.plus(realTarget.towardsLabelAt(point));
        double warped = Math.max(0, (level - RIGID_METRES) / (WARPED_METRES - RIGID_METRES));
        Vec3 place = rigid.towards(warp.scannedPlaceOf(point), warped);
        double hounsfield = ct.interpolate(place);
        if (level < -2 * CORTEX_PEAK_METRES || level > HALO_METRES) {
            return hounsfield;
        }
        // The blur of the old CT is no part of the patient: cortex reaches up to the surface, and flesh down to it.
        Vec3 normal = realTarget.normalAt(point);
        double cortex = hounsfield;
        for (double depth : new double[] {CORTEX_PEAK_METRES, 2 * CORTEX_PEAK_METRES}) {
            cortex = Math.max(cortex, ct.interpolate(place.minus(normal.times(Math.max(0, depth + level)))));
        }
        double flesh = Math.min(hounsfield, ct.interpolate(place.plus(normal.times(HALO_METRES - level))));
        return flesh + (cortex - flesh) * Math.max(0, Math.min(1, 0.5 - level / VOXEL_METRES));
    }

    @Override
    public boolean isVertebra(Vec3 point) {
        return nearestTo(point).levelAt(point) < 0;
    }

    private RealVertebra nearestTo(Vec3 point) {
        RealVertebra nearest = all.get(0);
        double lowest = Double.POSITIVE_INFINITY;
        for (RealVertebra vertebra : all) {
            double level = vertebra.levelAt(point);
            if (level < lowest) {
                lowest = level;
                nearest = vertebra;
            }
        }
        return nearest;
    }

    @Override
    public Volume vertebrae() {
        return neighbours;
    }

    @Override
    public Optional<Volume> target() {
        return Optional.of(target);
    }

    @Override
    public Volume gradedLabels() {
        return exactLabels == null ? Shares.asLabels(target, targetLabel) : exactLabels;
    }

    @Override
    public double sliceMetres() {
        return sliceMetres;
    }
}
