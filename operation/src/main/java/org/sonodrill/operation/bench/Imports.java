package org.sonodrill.operation.bench;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.formats.PlusCalibrations;
import org.sonodrill.formats.PlusCalibrations.Calibration;
import org.sonodrill.formats.TransformFiles;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Frame.Drill;
import org.sonodrill.geometry.Frame.Marker;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Size;
import org.sonodrill.operation.rig.Calibrated;
import org.sonodrill.operation.rig.Rig;
import org.sonodrill.operation.rig.RigEdit;

/**
 * Takes over what Plus's fCal or 3D Slicer has measured. They state a residual at most, which understates an error, so
 * no import counts as better than the realistic world's default.
 */
public final class Imports {
    private static final double MAX_SKEW_RADIANS = Math.toRadians(5);
    private static final double MAX_OFF_AXIS_RADIANS = Math.toRadians(40);

    /** A pivot calibration alone takes the shaft to run through the marker's origin. */
    private static final double UNMEASURED_AXIS_RADIANS = Math.toRadians(0.01);

    private Imports() {}

    /** Takes the named transform of a Plus configuration, or else the only one from a frame called …Tip */
    public static RigEdit drill(Rig rig, Path file, @Nullable String name, Consumer<String> say) {
        Pose<Marker, Drill> given;
        double residualMm = Double.NaN;
        if (isXml(file)) {
            Calibration tip = find(file, name, ".*TipTo.*");
            given = rigid(file, tip, tip.origin());
            residualMm = tip.residualMm();
        } else {
            given = TransformFiles.read(file);
        }
        Vec3 tip = given.origin();
        var edit = new RigEdit("imported from " + file.getFileName());
        Doubt shift = atLeast(Size.DRILL_SHIFT_RMS, residualMm / 1000, 3);
        // Plus lays the shaft along +x, and Slicer along ±z.
        Vec3 axis = Stream.of(Vec3.X, Vec3.Y, Vec3.Z)
                .flatMap(
                        unit -> Stream.of(given.rotate(unit), given.rotate(unit).times(-1)))
                .min(Comparator.comparingDouble(tip::angleTo))
                .orElseThrow();
        if (tip.norm() == 0 || axis.angleTo(tip) > MAX_OFF_AXIS_RADIANS) {
            throw new BadInputException(file, "does not point from a marker to a tip. Name a tip-to-marker transform.");
        }
        if (axis.angleTo(tip) < UNMEASURED_AXIS_RADIANS
                || given.rotation().log().norm() < UNMEASURED_AXIS_RADIANS) {
            say.accept("The file holds a tip, but no measured axis. Run '" + Calibrated.DRILL_AXIS.command() + "'.");
            return DrillSteps.withTip(rig, tip, shift, edit);
        }
        Doubt turn = atLeast(Size.DRILL_TURN_RMS, 0, 2);
        return edit.setTool("drill", rig.drillKnown(), new Pose<>(Rotation.between(Vec3.X, axis), tip))
                .note(Calibrated.DRILL_TIP, RigEdit.value(tip.times(1000)), shift.rms(), shift.bound())
                .note(Calibrated.DRILL_AXIS, RigEdit.value(axis), turn.rms(), turn.bound());
    }

    /**
     * fCal places pixels on the marker. A rig places them on the probe's face, and the face on the marker.
     *
     * @param facePixel the index of the centre of the face; without it, the configuration's TransducerOriginPixel
     */
    public static RigEdit probe(
            Rig rig, Path file, @Nullable String name, @Nullable Vec3 facePixel, Consumer<String> say) {
        if (!isXml(file)) {
            throw new BadInputException(file, "is no Plus configuration. Name the XML file that holds ImageToProbe.");
        }
        Calibration image = find(file, name, "ImageToProbe");
        Vec3 face = facePixel != null
                ? facePixel
                : PlusCalibrations.read(file).stream()
                        .filter(one -> one.name().equals("ImageToTransducerOriginPixel"))
                        .map(one -> one.origin().times(-1))
                        .findFirst()
                        .orElseThrow(() -> new BadInputException(
                                file, "does not say where the probe's face is in the image. Give --face-pixel=I,J,K."));
        Vec3 faceMm = image.origin()
                .plus(image.x().times(face.x()))
                .plus(image.y().times(face.y()))
                .plus(image.z().times(face.z()));
        // Plus's i runs along the probe, and its j into the patient.
        Pose<Marker, Probe> found = Imports.<Probe>rigid(file, image, faceMm)
                .times(new Pose<Probe, Probe>(Rotation.ofAxes(Vec3.X, Vec3.Z.times(-1), Vec3.Y), Vec3.ZERO));
        double i = image.x().norm();
        double j = image.y().norm();
        double k = image.z().norm();
        say.accept(String.format(
                Locale.ROOT,
                "Have PlusServer send the image in the face's frame, by this transform from Image:%n"
                        + "%.5f 0 0 %.3f  0 0 %.5f %.3f  0 %.5f 0 %.3f  0 0 0 1",
                i,
                0 - i * face.x(),
                -k,
                k * face.z(),
                j,
                0 - j * face.y()));
        Doubt shift = atLeast(Size.PROBE_SHIFT_RMS, image.residualMm() / 1000, 3);
        Doubt turn = atLeast(Size.PROBE_TURN_RMS, skewRadians(image), 3);
        return new RigEdit("imported from " + file.getFileName())
                .setTool("probe", rig.probeKnown(), found)
                .note(Calibrated.PROBE_FACE, RigEdit.value(faceMm), shift.rms(), shift.bound())
                .note(Calibrated.PROBE_TURN, RigEdit.value(found.rotate(Vec3.X)), turn.rms(), turn.bound());
    }

    private static boolean isXml(Path file) {
        return InputFiles.text(file).stripLeading().startsWith("<");
    }

    private static Calibration find(Path file, @Nullable String name, String otherwise) {
        List<Calibration> all = PlusCalibrations.read(file);
        List<Calibration> found = all.stream()
                .filter(one -> name == null
                        ? one.name().matches(otherwise)
                        : one.name().equalsIgnoreCase(name))
                .toList();
        if (found.size() != 1) {
            throw new BadInputException(
                    file,
                    "has " + (found.isEmpty() ? "no" : "more than one") + " such calibration. With --transform, choose"
                            + " from: " + all.stream().map(Calibration::name).collect(Collectors.joining(", ")) + ".");
        }
        return found.get(0);
    }

    /** Keeps the second axis, which in an image is the beam's, and squares the others to it. */
    private static <T extends Frame> Pose<Marker, T> rigid(Path file, Calibration given, Vec3 originMm) {
        if (!(skewRadians(given) <= MAX_SKEW_RADIANS
                        && given.x().cross(given.y()).norm() > 0
                        && originMm.isFinite())
                || given.x().cross(given.y()).dot(given.z()) < 0) {
            throw new BadInputException(file, "has a " + given.name() + " that shears or mirrors. Calibrate it again.");
        }
        Vec3 y = given.y().unit();
        Vec3 x = given.x().across(y).unit();
        return new Pose<>(Rotation.ofAxes(x, y, x.cross(y)), originMm.times(0.001));
    }

    private static double skewRadians(Calibration given) {
        return Math.abs(given.x().angleTo(given.y()) - Math.PI / 2);
    }

    private static Doubt atLeast(Size usual, double stated, int axes) {
        double rms = ErrorBudget.REALISTIC.get(usual);
        return Doubt.ofSigma((stated > rms ? stated : rms) / Math.sqrt(axes), axes);
    }
}
