package org.sonodrill.formats;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.sonodrill.formats.Phantom.PLAIN;
import static org.sonodrill.formats.Samples.assertRefused;
import static org.sonodrill.formats.Samples.gzip;
import static org.sonodrill.formats.Samples.join;
import static org.sonodrill.formats.Samples.write;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A file's claims are checked before memory is spent on them. */
class LimitsTest {
    private static final String CT = "512 512 1500";

    @TempDir
    Path folder;

    @Test
    void refusesAClaimBeyondTheLimit() {
        String huge = "30000 30000 30000";
        assertRefusedCheaply("limit", "a.nii", nifti(30000, 30000, 30000));
        assertRefusedCheaply(
                "limit",
                "b.nii",
                Samples.nifti2(PLAIN, LITTLE_ENDIAN).putLong(24, 1L << 62).array());
        assertRefusedCheaply("limit", "a.nrrd", Samples.nrrd(PLAIN).replace("4 5 6", huge) + "\n");
        assertRefusedCheaply(
                "limit", "a.mha", Samples.metaImage(PLAIN).replace("4 5 6", huge) + "ElementDataFile = LOCAL\n");
        assertRefusedCheaply("limit", "a.ply", "ply\nformat ascii 1.0\nelement face 900000000\nend_header\n");
        int[] most = {0xffff};
        DicomSample slice =
                DicomSample.slice(PLAIN, 0).put(0x00280010, "US", most).put(0x00280011, "US", most);
        assertRefusedCheaply("limit", "a.dcm", slice.file(DicomSample.EXPLICIT));
    }

    @Test
    void refusesAWholeCtThatIsNotThere() {
        String nrrd = Samples.nrrd(PLAIN).replace("4 5 6", CT);
        String mha = Samples.metaImage(PLAIN).replace("4 5 6", CT) + "CompressedData = True\n";
        assertRefusedCheaply("cut short", "a.nii", nifti(512, 512, 1500));
        assertRefusedCheaply("cut short", "a.nrrd", nrrd.replace("raw", "text") + "\n1 2 3");
        assertRefusedCheaply("cut short", "a.nrrd", nrrd.replace("raw", "bz2") + "\nBZh91AY&SY");
        assertRefusedCheaply("cut short", "a.mha", mha + "CompressedDataSize = 300000000\nElementDataFile = LOCAL\nxx");
        assertRefusedCheaply(
                "cut short", "a.stl", ByteBuffer.allocate(184).putInt(80, -1).array());
    }

    @Test
    void findsACutInALargeGzipFileWithoutUnpackingIt() {
        byte[] packed = gzip(join(nifti(512, 512, 40), noisySlices()));
        int intact = packed.length;

        assertRefusedCheaply("cut short", "a.nii.gz", Arrays.copyOf(packed, intact - 100));

        assertEquals(
                40,
                VolumeFiles.read(write(folder.resolve("padded.nii.gz"), packed, new byte[500]))
                        .grid()
                        .nk());
    }

    @Test
    void aLargeGzipFileMayHaveSeveralMembers() {
        Path file = write(folder.resolve("a.nii.gz"), gzip(nifti(512, 512, 40)), gzip(noisySlices()));

        assertEquals(40, VolumeFiles.read(file).grid().nk());
    }

    @Test
    void saysWhatAFileIsIfNoVolume() {
        assertRefused("does not exist", () -> VolumeFiles.read(folder.resolve("absent.nii")));
        assertRefused("without DICOM slices", () -> VolumeFiles.read(folder));
        assertRefusedCheaply("is empty", "a.nii", "");
        assertRefusedCheaply("git lfs pull", "a.nii.gz", "version https://git-lfs.github.com/spec/v1\n");
        assertRefusedCheaply("Unpack it", "a.mrb", "PK\3\4");
    }

    private static byte[] nifti(int ni, int nj, int nk) {
        ByteBuffer header = Samples.nifti1(PLAIN, LITTLE_ENDIAN);
        return join(header.putShort(42, (short) ni).putShort(44, (short) nj).putShort(46, (short) nk));
    }

    /** 20 MiB, with enough noise that no chunk of it is free to keep. */
    private static byte[] noisySlices() {
        byte[] bytes = new byte[2 * 512 * 512 * 40];
        Random random = new Random(1);
        for (int at = 1; at < bytes.length; at += 4096) {
            bytes[at] = (byte) random.nextInt();
        }
        return bytes;
    }

    private void assertRefusedCheaply(String cause, String name, Object content) {
        Path file = write(folder.resolve(name), content);
        // The first refusal loads classes.
        assertRefused(cause, () -> Inspection.of(file));
        var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadAllocatedBytes();

        assertRefused(file.toString(), () -> Inspection.of(file));

        long spent = threads.getCurrentThreadAllocatedBytes() - before;
        assertTrue(spent < 2 << 20, name + " cost " + spent + " bytes");
    }
}
