package org.sonodrill.simulator.ultrasound;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ProbeKind;
import org.sonodrill.hardware.ScanLines;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.simulator.patient.Anatomy;
import org.sonodrill.simulator.patient.LabelledAnatomy;

/**
 * A simulated 3D ultrasound scanner on one patient. An image depends only on the constructor's arguments, the pose and
 * the frame's seed. Calls take turns, as they share working memory: give each thread its own scanner.
 *
 * <p>The tissue is resampled once around the planned pose, for 10 mm and 8° of travel. A pose beyond that is rendered
 * just as truly, but may first have to resample.
 */
public final class Scanner {
    private static final double TRAVEL_METRES = 0.010;
    private static final double TILT_RADIANS = Math.toRadians(8);
    private static final double MAX_WINDOW_START_METRES = 0.2;

    /** Resampling for a far pose covers whole multiples of this, so that poses near it can share the work. */
    private static final double EXCURSION_STEP_METRES = 0.02;

    /** In fast tissue, the bottom of the window shows what lies up to this many times deeper. */
    private static final double OVERREACH = 1.06;

    private final Anatomy anatomy;
    private final SoftTissue soft;
    private final Pose<Patient, Home> patientFromHome;
    private final Grid grid;
    private final ProbeKind probe;
    private final double reachMetres;

    /** Every point that a ray visits, in the probe's frame. */
    private final Box insonified;

    private final Tracer planned;
    private final Body body;
    private final SliceRenderer renderer;

    private final Ray ray;
    private final Layers layers = new Layers();
    private Tracer excursion;

    /**
     * Prepares a patient for scanning.
     *
     * @param ct in Hounsfield units; beyond it, the values on its faces continue
     * @param labels above zero in the vertebrae; it need not share the CT's grid
     * @param windowStartMetres the depth below the probe's face of the image's first row
     * @param patientSeed draws what the CT does not show: speckle, fibres, fascia, contact and speeds of sound
     */
    public Scanner(
            Volume ct,
            Volume labels,
            Pose<Patient, Probe> plannedPatientFromProbe,
            double windowStartMetres,
            ScannerSettings settings,
            long patientSeed) {
        this(
                new LabelledAnatomy(ct, labels),
                SoftTissue.NOMINAL,
                plannedPatientFromProbe,
                windowStartMetres,
                settings,
                patientSeed);
    }

    /** Prepares a patient who need not be as their CT and labels say. */
    public Scanner(
            Anatomy anatomy,
            SoftTissue soft,
            Pose<Patient, Probe> plannedPatientFromProbe,
            double windowStartMetres,
            ScannerSettings settings,
            long patientSeed) {
        this(anatomy, soft, plannedPatientFromProbe, List.of(), windowStartMetres, settings, patientSeed);
    }

    /** The same for a probe that will also visit other places, and turn on its way. */
    public Scanner(
            Anatomy anatomy,
            SoftTissue soft,
            Pose<Patient, Probe> plannedPatientFromProbe,
            List<Pose<Patient, Probe>> visited,
            double windowStartMetres,
            ScannerSettings settings,
            long patientSeed) {
        this(
                anatomy,
                soft,
                ProbeKind.MATRIX_3D,
                plannedPatientFromProbe,
                visited,
                windowStartMetres,
                settings,
                patientSeed);
    }

    /** The same for any probe. The beam of a curved one has the settings' width at its face, and widens with its lines. */
    @API(status = API.Status.INTERNAL)
    public Scanner(
            Anatomy anatomy,
            SoftTissue soft,
            ProbeKind probe,
            Pose<Patient, Probe> plannedPatientFromProbe,
            List<Pose<Patient, Probe>> visited,
            double windowStartMetres,
            ScannerSettings settings,
            long patientSeed) {
        if (!(windowStartMetres >= 0 && windowStartMetres <= MAX_WINDOW_START_METRES)) {
            throw new IllegalArgumentException(
                    "the window must start 0 to 0.2 m deep, but starts at " + windowStartMetres + " m");
        }
        this.anatomy = anatomy;
        this.soft = soft;
        patientFromHome = new Pose<>(plannedPatientFromProbe.rotation(), plannedPatientFromProbe.origin());
        this.probe = probe;
        ScanLines lines = probe.lines();
        ray = new Ray(lines);
        reachMetres = OVERREACH * (windowStartMetres + Beam.SAMPLES * Beam.SPACING_METRES);

        Vec3 corner = new Vec3(
                lines.pointAt(Beam.columnX(0), 0, reachMetres).x(),
                Beam.sliceY(-1) - settings.chain().elevationSigmaMetres(),
                lines.pointAt(Beam.columnX(0), 0, 0).z());
        insonified = new Box(corner, new Vec3(-corner.x(), -corner.y(), reachMetres));
        double sway = TRAVEL_METRES + reachMetres * Math.sin(TILT_RADIANS);
        double heave = TRAVEL_METRES + corner.norm() * Math.sin(TILT_RADIANS);
        Box travel = insonified.grownBy(new Vec3(sway, sway, heave));
        List<Vec3> corners = new ArrayList<>(travel.corners());
        double turning = corner.norm() + TRAVEL_METRES;
        for (Pose<Patient, Probe> view : visited) {
            new Box(
                            new Vec3(-turning, -turning, corner.z() - TRAVEL_METRES),
                            new Vec3(turning, turning, reachMetres + TRAVEL_METRES))
                    .corners().stream()
                            .map(patientFromHome.inverse().times(view)::apply)
                            .forEach(corners::add);
        }
        planned = new Tracer(
                TissueMaps.of(anatomy, soft.fatBorderErrorHounsfield(), patientFromHome, Box.around(corners)), soft);
        excursion = planned;

        Vec3 spineInHome = patientFromHome.inverse().rotate(Vec3.Z);
        double spread = lines.spreadAt(windowStartMetres + Beam.SAMPLES * Beam.SPACING_METRES / 2);
        body = new Body(settings, spineInHome, reachMetres, spread, patientSeed);
        soft.phantomMetresPerSecond().ifPresent(body::useOneSpeed);
        renderer = new SliceRenderer(settings, probe, body, windowStartMetres, reachMetres);
        grid = renderer.grid();
    }

    /** Returns where the image's voxels lie in the probe's frame. */
    public Grid grid() {
        return grid;
    }

    /** Returns the B-mode volume as unsigned bytes, in the order of {@link Grid#offset}. */
    public byte[] render(Pose<Patient, Probe> patientFromProbe, long frameSeed) {
        return render(patientFromProbe, frameSeed, allSlices());
    }

    /** Returns a volume in which the given slices (index j) are exactly those of the whole one, and the rest zero. */
    public byte[] render(Pose<Patient, Probe> patientFromProbe, long frameSeed, int[] elevationSlices) {
        return render(patientFromProbe, null, frameSeed, elevationSlices);
    }

    /** The same with a drill's shaft in the tissue, if one is given. */
    public byte[] render(
            Pose<Patient, Probe> patientFromProbe, @Nullable Shaft shaft, long frameSeed, int[] elevationSlices) {
        return render(new View(patientFromProbe, Pose.identity(), shaft), frameSeed, elevationSlices);
    }

    /** Returns the whole volume of a view. */
    public byte[] render(View view, long frameSeed) {
        return render(view, frameSeed, allSlices());
    }

    /** The same for some slices only. */
    public synchronized byte[] render(View view, long frameSeed, int[] elevationSlices) {
        requireSlices(elevationSlices);
        byte[] volume = new byte[grid.voxelCount()];
        Tracer tracer = aim(view.spineFromProbe());
        tracer.turnTarget(view.spineFromTarget());
        renderer.render(tracer, ray, view.shaft(), frameSeed, elevationSlices, volume);
        return volume;
    }

    /**
     * Returns ground truth, for training labels only: the z in metres at which the image shows the first bone on each
     * scan line (index i + ni·j), labelled or not. NaN where that is outside the window, or no gel reaches the skin.
     */
    public float[] boneDepths(Pose<Patient, Probe> patientFromProbe) {
        return boneDepths(patientFromProbe, allSlices());
    }

    /** The same for some slices only, and NaN in the rest. */
    public float[] boneDepths(Pose<Patient, Probe> patientFromProbe, int[] elevationSlices) {
        return firstBone(patientFromProbe, elevationSlices, (bone, shownDepth) -> shownDepth);
    }

    /** Returns the cosine of incidence at each of {@link #boneDepths}: 1 where the bone faces the probe. */
    public float[] boneIncidenceCosines(Pose<Patient, Probe> patientFromProbe) {
        return boneIncidenceCosines(patientFromProbe, allSlices());
    }

    /** The same for some slices only, and NaN in the rest. */
    public float[] boneIncidenceCosines(Pose<Patient, Probe> patientFromProbe, int[] elevationSlices) {
        return firstBone(patientFromProbe, elevationSlices, (bone, shownDepth) -> layers.cosine(bone));
    }

    private int[] allSlices() {
        return IntStream.range(0, grid.nj()).toArray();
    }

    private void requireSlices(int[] elevationSlices) {
        for (int slice : elevationSlices) {
            if (slice < 0 || slice >= grid.nj()) {
                throw new IllegalArgumentException("slices are 0 to " + (grid.nj() - 1) + ", but one is " + slice);
            }
        }
    }

    private interface BoneProperty {
        double of(int layer, double shownDepth);
    }

    private synchronized float[] firstBone(Pose<Patient, Probe> patientFromProbe, int[] slices, BoneProperty property) {
        if (probe != ProbeKind.MATRIX_3D) {
            throw new IllegalStateException("training labels are made with the matrix probe only");
        }
        requireSlices(slices);
        Tracer tracer = aim(patientFromProbe);
        tracer.turnTarget(Pose.identity());
        double top = grid.origin().z();
        double bottom = top + (Beam.SAMPLES - 1) * Beam.SPACING_METRES;
        float[] values = new float[Beam.COLUMNS * Beam.SLICES];
        Arrays.fill(values, Float.NaN);
        for (int slice : slices) {
            for (int column = 0; column < Beam.COLUMNS; column++) {
                ray.startAt(Beam.columnX(column), Beam.sliceY(slice));
                tracer.trace(ray, reachMetres, layers);
                int bone = layers.firstBone();
                double shownDepth = body.shownStart(layers, bone);
                if (bone < layers.count() && shownDepth >= top && shownDepth <= bottom) {
                    values[column + Beam.COLUMNS * slice] = (float) property.of(bone, shownDepth);
                }
            }
        }
        return values;
    }

    /** Points the ray, and returns a tracer whose map holds every scan line. Which one depends on the pose alone. */
    private Tracer aim(Pose<Patient, Probe> patientFromProbe) {
        Pose<Home, Probe> homeFromProbe = patientFromHome.inverse().times(patientFromProbe);
        ray.aim(homeFromProbe);
        Box needed = Box.around(
                insonified.corners().stream().map(homeFromProbe::apply).toList());
        if (planned.box().contains(needed)) {
            return planned;
        }
        Box rounded = needed.roundedOutTo(EXCURSION_STEP_METRES);
        if (!excursion.box().equals(rounded)) {
            excursion =
                    new Tracer(new TissueMap(anatomy, soft.fatBorderErrorHounsfield(), patientFromHome, rounded), soft);
        }
        return excursion;
    }
}
