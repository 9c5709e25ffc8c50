import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.sonodrill.files.BadInputException;
import org.sonodrill.formats.NiftiWriter;
import org.sonodrill.formats.VolumeFiles;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;

/**
 * Sonodrill's side of compare_readers.py. For line N of inputs.txt in the given folder it writes N.refused, or else
 * N.nii and N.bin: big-endian doubles for the size, the three steps and the origin in RAS mm, and then the values.
 */
public final class ReadVolumes {
    public static void main(String[] args) throws IOException {
        Path folder = Path.of(args[0]);
        List<String> inputs = Files.readAllLines(folder.resolve("inputs.txt"));
        for (int n = 0; n < inputs.size(); n++) {
            try {
                Volume volume = VolumeFiles.read(Path.of(inputs.get(n)));
                dump(volume, folder.resolve(n + ".bin"));
                NiftiWriter.write(folder.resolve(n + ".nii"), volume);
            } catch (BadInputException e) {
                Files.writeString(folder.resolve(n + ".refused"), e.getMessage());
            }
        }
    }

    private static void dump(Volume volume, Path file) throws IOException {
        Grid grid = volume.grid();
        try (var out = new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
            for (int size : new int[] {grid.ni(), grid.nj(), grid.nk()}) {
                out.writeDouble(size);
            }
            for (Vec3 column : List.of(grid.stepI(), grid.stepJ(), grid.stepK(), grid.origin())) {
                for (double mm : column.toMillimetres()) {
                    out.writeDouble(mm);
                }
            }
            for (int n = 0; n < grid.voxelCount(); n++) {
                out.writeDouble(volume.at(n));
            }
        }
    }
}
