package org.sonodrill.simulator.patient;

import java.util.Arrays;
import java.util.List;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget.Size;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.imaging.VoxelBox;
import org.sonodrill.simulator.world.SteadyErrors;

/** A vertebra whose surface lies a little off its label's, along the normal, and that has moved since the CT. */
final class RealVertebra {
    /** Interpolating the surface's error between this many samples in its correlation length loses 2 % of its size. */
    private static final double SAMPLES_PER_CORRELATION = 4;

    /** No Gaussian field of this size gets further from zero, in standard deviations. */
    private static final double EXTREME = 5;

    /** The cortex follows the surface. Further from it than this, the CT stays as it is. */
    private static final double CORTEX_REACH_METRES = 0.008;

    private final ScannedSpine.Vertebra scanned;
    private final DistanceField distance;
    private final Pose<Patient, Patient> lyingFromScanned;
    private final Pose<Patient, Patient> scannedFromLying;
    private final Volume surfaceMetres;
    private final double swellingMetres;
    private final double maxGrowthMetres;
    private final double maxSlope;

    RealVertebra(
            ScannedSpine spine,
            ScannedSpine.Vertebra scanned,
            Pose<Patient, Patient> lyingFromScanned,
            SteadyErrors errors) {
        this.scanned = scanned;
        this.lyingFromScanned = lyingFromScanned;
        scannedFromLying = lyingFromScanned.inverse();
        distance = spine.distanceTo(scanned);
        double rms = errors.budget().get(Size.SURFACE_RMS);
        double correlation = errors.budget().get(Size.SURFACE_CORRELATION);
        surfaceMetres = errors.surfaceMetres(scanned.label())
                .sampledOn(Grid.covering(scanned.low(), scanned.high(), correlation / SAMPLES_PER_CORRELATION));
        swellingMetres = errors.swellingMetres();
        maxGrowthMetres = Math.max(0, swellingMetres + EXTREME * rms);
        maxSlope = 1 + EXTREME * rms / correlation;
    }

    /** Returns where a point of this vertebra lay in the CT. */
    Vec3 scannedPlaceOf(Vec3 point) {
        return scannedFromLying.apply(point);
    }

    /** Returns the distance from the label's surface, moved as the vertebra has. */
    double labelDistanceAt(Vec3 point) {
        return distance.at(scannedPlaceOf(point));
    }

    /** Returns about the distance from the real surface, and negative just where a point is inside it. */
    double levelAt(Vec3 point) {
        Vec3 place = scannedPlaceOf(point);
        return distance.at(place) - growthAt(place);
    }

    /** Returns what takes a point near the real surface to the same depth below the label's. */
    Vec3 towardsLabelAt(Vec3 point) {
        Vec3 place = scannedPlaceOf(point);
        double away = Math.min(1, Math.abs(levelAt(point)) / CORTEX_REACH_METRES);
        return lyingFromScanned.rotate(distance.gradientAt(place)).times(-growthAt(place) * (1 - away * away));
    }

    /** Returns about the outward normal, near the surface. */
    Vec3 normalAt(Vec3 point) {
        return lyingFromScanned.rotate(distance.gradientAt(scannedPlaceOf(point)));
    }

    private double growthAt(Vec3 scannedPlace) {
        return swellingMetres + surfaceMetres.interpolate(scannedPlace);
    }

    /** Returns vertebrae as one volume of {@link Shares}. */
    static Volume paint(List<RealVertebra> vertebrae, double spacingMetres) {
        Grid grid = covering(vertebrae, spacingMetres);
        byte[] shares = new byte[grid.voxelCount()];
        for (RealVertebra vertebra : vertebrae) {
            VoxelBox box = VoxelBox.covering(grid, covering(List.of(vertebra), spacingMetres))
                    .within(grid, 0);
            for (int k = box.k0(); k <= box.k1(); k++) {
                for (int j = box.j0(); j <= box.j1(); j++) {
                    vertebra.paintRow(grid, box.i0(), box.i1() + 1, j, k, shares);
                }
            }
        }
        return Shares.volume(grid, shares);
    }

    /** Far from the surface, one distance settles a whole run of voxels. */
    private void paintRow(Grid grid, int from, int to, int j, int k, byte[] shares) {
        double spacing = grid.stepI().x();
        double ramp = Shares.RAMP_VOXELS * spacing;
        int row = grid.offset(0, j, k);
        int i = from;
        while (i < to) {
            double level = levelAt(grid.pointAt(i, j, k));
            int end = Math.min(to, i + 1 + (int) (Math.max(0, Math.abs(level) - ramp) / (maxSlope * spacing)));
            byte share = Shares.of(0.5 - level / (2 * ramp));
            if (share > shares[row + i] || level <= -ramp) {
                Arrays.fill(shares, row + i, row + end, share);
            }
            i = end;
        }
    }

    private static Grid covering(List<RealVertebra> vertebrae, double spacingMetres) {
        List<Vec3> corners = vertebrae.stream()
                .flatMap(vertebra -> vertebra.corners().stream())
                .toList();
        return Grid.covering(
                corners.stream().reduce(Corners::lowest).orElse(Vec3.ZERO),
                corners.stream().reduce(Corners::highest).orElse(Vec3.ZERO),
                spacingMetres);
    }

    private List<Vec3> corners() {
        Vec3 low = scanned.low().minus(Corners.cube(maxGrowthMetres));
        Vec3 size = scanned.high().plus(Corners.cube(maxGrowthMetres)).minus(low);
        var box = new Grid(2, 2, 2, low, Vec3.X.times(size.x()), Vec3.Y.times(size.y()), Vec3.Z.times(size.z()));
        return Arrays.stream(new VoxelBox(0, 0, 0, 1, 1, 1).corners(box))
                .map(lyingFromScanned::apply)
                .toList();
    }
}
