package org.sonodrill.formats;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.zip.GZIPInputStream;
import org.sonodrill.files.InputFiles;
import org.sonodrill.imaging.Volume;

/** Reads volumes into RAS metres. */
public final class VolumeFiles {
    private VolumeFiles() {}

    public static Volume read(Path file) {
        try (InputStream raw = new BufferedInputStream(Files.newInputStream(file));
                InputStream in = file.toString().endsWith(".gz") ? new GZIPInputStream(raw, 1 << 16) : raw) {
            var header = new NiftiHeader(file, in);
            int count = Voxels.count(file, header.sizes());
            var grid = header.placement(new ArrayList<>()).grid(file, header.sizes());
            in.skipNBytes(header.dataOffset() - header.length());
            var voxels = new Voxels(count);
            voxels.read(in, count, header.type(), header.order());
            double slope = header.slope();
            double intercept = header.intercept();
            return new Volume(grid, header.isScaled() ? n -> voxels.at(n) * slope + intercept : voxels::at);
        } catch (IOException e) {
            throw InputFiles.unreadable(file, e);
        }
    }
}
