package org.sonodrill.simulator.live;

import java.nio.ByteBuffer;
import org.sonodrill.openigtlink.Envelope;
import org.sonodrill.openigtlink.IgtlMessage;
import org.sonodrill.openigtlink.ImageGeometry;
import org.sonodrill.openigtlink.Index;

/** PlusServer's order of voxels: i along the probe's width, j into the patient, and k along −y. */
final class Mfa {
    private Mfa() {}

    /** Reorders a whole image whose i, j and k run along +x, +y and +z. Every voxel keeps its place in space. */
    static IgtlMessage.Image of(IgtlMessage.Image image, Envelope envelope) {
        ImageGeometry given = image.geometry();
        Index size = given.size();
        if (!image.isWhole()) {
            throw new IllegalArgumentException("PlusServer sends whole images only");
        }
        int rowBytes = image.voxels().remaining() / size.j() / size.k();
        ByteBuffer voxels = image.voxels();
        byte[] out = new byte[voxels.remaining()];
        for (int z = 0; z < size.k(); z++) {
            for (int y = 0; y < size.j(); y++) {
                voxels.get(
                        (z * size.j() + y) * rowBytes, out, ((size.j() - 1 - y) * size.k() + z) * rowBytes, rowBytes);
            }
        }
        var turned = new Index(size.i(), size.k(), size.j());
        return new IgtlMessage.Image(
                envelope,
                new ImageGeometry(
                        turned,
                        given.centre(),
                        given.stepI(),
                        given.stepK(),
                        given.stepJ().times(-1),
                        false),
                image.scalar(),
                image.components(),
                image.byteOrder(),
                new Index(0, 0, 0),
                turned,
                ByteBuffer.wrap(out));
    }
}
