package org.sonodrill.messages;

import com.google.protobuf.UnsafeByteOperations;
import java.nio.ByteBuffer;
import java.util.stream.IntStream;
import org.sonodrill.v1.UltrasoundVolume;

/** Which slices of a volume the pipeline reads. A thinned volume keeps all of its own. */
public final class Thinning {
    /** The network takes over 1 ms a slice, and neighbouring slices share most of their beam. */
    private static final int FEWEST_SLICES = 14;

    private Thinning() {}

    /** Returns the indices, evenly spaced and centred, of the slices kept of so many. */
    public static int[] kept(int elevation) {
        int stride = stride(elevation);
        return IntStream.iterate((elevation - 1) % stride / 2, j -> j < elevation, j -> j + stride)
                .toArray();
    }

    /** Returns the kept slices of a well-formed volume as a volume of their own, each in its old place. */
    public static UltrasoundVolume of(UltrasoundVolume whole) {
        int[] kept = kept(whole.getElevation());
        int width = whole.getWidth();
        ByteBuffer from = whole.getVoxels().asReadOnlyByteBuffer().slice();
        byte[] voxels = new byte[width * kept.length * whole.getDepth()];
        for (int row = 0; row < whole.getDepth(); row++) {
            for (int n = 0; n < kept.length; n++) {
                from.get(
                        (row * whole.getElevation() + kept[n]) * width, voxels, (row * kept.length + n) * width, width);
            }
        }
        double stepMetres = whole.getSpacingM().getY();
        UltrasoundVolume.Builder thin =
                whole.toBuilder().setElevation(kept.length).setVoxels(UnsafeByteOperations.unsafeWrap(voxels));
        thin.getOriginMBuilder().setY(whole.getOriginM().getY() + kept[0] * stepMetres);
        thin.getSpacingMBuilder().setY(stride(whole.getElevation()) * stepMetres);
        return thin.build();
    }

    private static int stride(int elevation) {
        return Math.max(1, elevation / FEWEST_SLICES);
    }
}
