package org.sonodrill.registration;

import java.util.List;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ProbeSpec;
import org.sonodrill.messages.Thinning;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.SteadyError;

/** What a probe would see from its planned poses, before there is any image. */
final class ExpectedView {
    /** Stands for the lines that a detector misses or doubts. */
    private static final float CONFIDENCE = 0.8f;

    private ExpectedView() {}

    /** The last pose is the one that will be tracked from. */
    static List<SteadyError> steadyErrors(Spine spine, List<Pose<Patient, Probe>> planned) {
        List<DeformableFit.View> views = planned.stream()
                .map(pose -> new DeformableFit.View(seenFrom(spine, pose), new Pose<>(pose.rotation(), pose.origin())))
                .toList();
        return SteadyErrors.of(spine, new DeformableFit(spine, views, Pose.identity()).asItStands());
    }

    private static SurfacePoints seenFrom(Spine spine, Pose<Patient, Probe> planned) {
        ProbeSpec probe = ProbeSpec.DEFAULT;
        Vec3 half = probe.fieldOfViewMetres().times(0.5);
        var echoes = new EchoSurface(spine.bone(), planned, spine.beam(), half.x(), half.y());
        var echo = new EchoSurface.Echo();
        BoneSurface.Builder surface = BoneSurface.newBuilder();
        for (int slice : Thinning.kept(probe.slices())) {
            for (int column = 0; column < probe.columns(); column++) {
                double x = column * probe.voxelMetres() - half.x();
                double y = slice * probe.voxelMetres() - half.y();
                if (echoes.sample(x, y, echo)
                        && Math.abs(spine.bone().at(planned.apply(new Vec3(x, y, echo.depth)))) < 0.001) {
                    surface.addPointsM((float) x)
                            .addPointsM((float) y)
                            .addPointsM((float) echo.depth)
                            .addConfidences(CONFIDENCE);
                }
            }
        }
        SurfacePoints exact = SurfacePoints.of(surface.build());
        SurfacePoints traced = exact.count() == 0 ? exact : spine.corrected(exact, planned);
        return exact.withPaths(exact.z, traced.fat, traced.muscle);
    }
}
