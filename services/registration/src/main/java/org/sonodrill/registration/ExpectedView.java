package org.sonodrill.registration;

import java.util.ArrayList;
import java.util.List;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ProbeSpec;
import org.sonodrill.hardware.ScanLines;
import org.sonodrill.messages.Thinning;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.SteadyError;

/** What a probe would see from its planned poses, before there is any image. */
final class ExpectedView {
    /** Stands for the lines that a detector misses or doubts. */
    private static final float CONFIDENCE = 0.8f;

    private static final double SECONDS_BETWEEN_PASSES = 1.5;

    private ExpectedView() {}

    /** The last pose is the one that will be tracked from. */
    static List<SteadyError> steadyErrors(Spine spine, List<Pose<Patient, Probe>> planned) {
        if (spine.probe().isPlanar()) {
            return ofSlides(spine, planned);
        }
        List<List<DeformableFit.View>> views = planned.stream()
                .map(pose -> List.of(viewFrom(spine, pose, 0, Vec3.ZERO)))
                .toList();
        return SteadyErrors.of(spine, new DeformableFit(spine, views, Pose.identity()).asItStands());
    }

    /** The poses before the last are the starts and the ends of passes. */
    private static List<SteadyError> ofSlides(Spine spine, List<Pose<Patient, Probe>> planned) {
        List<List<DeformableFit.View>> passes = new ArrayList<>();
        double seconds = 0;
        for (int n = 0; n + 2 < planned.size(); n += 2) {
            Vec3 way = planned.get(n).inverse().apply(planned.get(n + 1).origin());
            int frames = (int) (way.norm() / Slides.FRAME_GAP_METRES);
            List<DeformableFit.View> pass = new ArrayList<>();
            for (int frame = 0; frame < frames; frame++) {
                seconds += Slides.FRAME_GAP_METRES / RegistrationSetups.SLIDE_METRES_PER_SECOND;
                pass.add(viewFrom(
                        spine,
                        planned.get(n).towards(planned.get(n + 1), (frame + 0.5) / frames),
                        seconds,
                        way.unit().times(RegistrationSetups.SLIDE_METRES_PER_SECOND)));
            }
            if (!pass.isEmpty()) {
                passes.add(pass);
            }
            seconds += SECONDS_BETWEEN_PASSES;
        }
        Pose<Patient, Probe> home = planned.get(planned.size() - 1);
        DeformableFit.View last = viewFrom(spine, home, seconds, Vec3.ZERO);
        passes.add(List.of(last));
        List<SteadyError> errors =
                new ArrayList<>(SteadyErrors.of(spine, new DeformableFit(spine, passes, Pose.identity()).asItStands()));
        var echoFit = new EchoFit(spine.bone(), spine.beam(), spine.resolution().convergedMetres());
        errors.add(PlaneMotion.unseen(
                spine,
                home,
                last.points().count() == 0
                        ? new NormalEquations(Vec3.ZERO)
                        : echoFit.assess(last.points(), home, SoundSpeeds.NOMINAL, 0, true)
                                .equations()));
        return errors;
    }

    private static DeformableFit.View viewFrom(Spine spine, Pose<Patient, Probe> pose, double seconds, Vec3 velocity) {
        return new DeformableFit.View(
                seenFrom(spine, pose), new Pose<>(pose.rotation(), pose.origin()), seconds, velocity);
    }

    private static SurfacePoints seenFrom(Spine spine, Pose<Patient, Probe> planned) {
        ProbeSpec probe = ProbeSpec.DEFAULT;
        boolean planar = spine.probe().isPlanar();
        ScanLines lines = spine.probe().lines();
        Vec3 whole = probe.fieldOfViewMetres();
        Vec3 half = new Vec3(whole.x(), planar ? 0 : whole.y(), whole.z()).times(0.5);
        var echoes = new EchoSurface(spine.bone(), planned, spine.beam(), half.x(), half.y());
        var echo = new EchoSurface.Echo();
        BoneSurface.Builder surface = BoneSurface.newBuilder();
        for (int slice : Thinning.kept(planar ? 1 : probe.slices())) {
            for (int column = 0; column < probe.columns(); column++) {
                double x = column * probe.voxelMetres() - half.x();
                double y = slice * probe.voxelMetres() - half.y();
                if (!echoes.sample(x, y, echo)) {
                    continue;
                }
                Vec3 point = lines.pointAt(x, y, echo.depth);
                if (Math.abs(spine.bone().at(planned.apply(point))) < 0.001) {
                    surface.addPointsM((float) point.x())
                            .addPointsM((float) point.y())
                            .addPointsM((float) point.z())
                            .addConfidences(CONFIDENCE);
                }
            }
        }
        SurfacePoints exact = SurfacePoints.of(surface.build(), lines);
        SurfacePoints traced = exact.count() == 0 ? exact : spine.corrected(exact, planned);
        return exact.withPaths(traced.fat, traced.muscle);
    }
}
