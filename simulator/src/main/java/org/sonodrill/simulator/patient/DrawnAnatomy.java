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
    private final Volume ct;
    private final double sliceMetres;
    private final int targetLabel;
    private final @Nullable Volume exactLabels;
    private final List<Integer> upperLabels;
    private final List<RealVertebra> all = new ArrayList<>();
    private final SoftTissueWarp warp;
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
        target = RealVertebra.paint(List.of(others.remove(place)), ScannedSpine.TARGET_SPACING_METRES);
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
