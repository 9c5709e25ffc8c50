package org.sonodrill.simulator.ultrasound;

import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.ProbeKind;
import org.sonodrill.hardware.ScanLines;
import org.sonodrill.imaging.Grid;

/** Puts the scan lines of a slice into the picture that the scanner sends, which is black outside a fan. */
final class ScanConverter {
    /** Across a fan. The beam is wider than this everywhere. */
    private static final double FAN_PIXEL_METRES = 0.0005;

    /** The slice that a 2D probe renders, moved to y = 0. */
    static final int PLANE = Beam.SLICES / 2;

    private final Grid grid;
    private final boolean fanned;

    /** For each pixel of a fan, the column and the sample that it shows; the column is NaN outside. */
    private final float[] columns;

    private final float[] samples;

    ScanConverter(ProbeKind probe, double windowStartMetres) {
        ScanLines lines = probe.lines();
        Grid flat = Beam.grid(windowStartMetres);
        fanned = lines.diverge();
        double end = windowStartMetres + (Beam.SAMPLES - 1) * Beam.SPACING_METRES;
        int half = (int) (-lines.pointAt(Beam.columnX(0), 0, end).x() / FAN_PIXEL_METRES);
        double top = lines.pointAt(Beam.columnX(0), 0, windowStartMetres).z();
        grid = new Grid(
                fanned ? 2 * half + 1 : flat.ni(),
                probe.isPlanar() ? 1 : flat.nj(),
                fanned ? (int) ((end - top) / Beam.SPACING_METRES) + 1 : flat.nk(),
                new Vec3(
                        fanned ? -half * FAN_PIXEL_METRES : flat.origin().x(),
                        probe.isPlanar() ? 0 : flat.origin().y(),
                        top),
                fanned ? Vec3.X.times(FAN_PIXEL_METRES) : flat.stepI(),
                flat.stepJ(),
                flat.stepK());
        columns = new float[fanned ? grid.ni() * grid.nk() : 0];
        samples = new float[columns.length];
        for (int n = 0; n < columns.length; n++) {
            int row = n / grid.ni();
            Vec3 at = flat.indexOf(lines.coordinatesOf(grid.pointAt(n % grid.ni(), 0, row)));
            samples[n] = (float) at.z();
            columns[n] = (float) at.x();
            if (!(columns[n] >= 0
                    && columns[n] < Beam.COLUMNS - 1
                    && samples[n] >= 0
                    && samples[n] < Beam.SAMPLES - 1)) {
                columns[n] = Float.NaN;
            }
        }
    }

    Grid grid() {
        return grid;
    }

    /** Writes one slice of a volume from its lines, in which the column runs fastest. */
    void write(byte[] lines, int slice, byte[] volume) {
        for (int k = 0; k < grid.nk(); k++) {
            int row = grid.offset(0, slice, k);
            if (!fanned) {
                System.arraycopy(lines, k * Beam.COLUMNS, volume, row, Beam.COLUMNS);
                continue;
            }
            for (int i = 0, n = k * grid.ni(); i < grid.ni(); i++, n++) {
                volume[row + i] = Float.isNaN(columns[n]) ? 0 : between(lines, columns[n], samples[n]);
            }
        }
    }

    private static byte between(byte[] lines, float column, float sample) {
        int at = (int) column + Beam.COLUMNS * (int) sample;
        float across = column - (int) column;
        float upper = Field.mix(lines[at] & 255, lines[at + 1] & 255, across);
        float lower = Field.mix(lines[at + Beam.COLUMNS] & 255, lines[at + Beam.COLUMNS + 1] & 255, across);
        return (byte) (int) (Field.mix(upper, lower, sample - (int) sample) + 0.5f);
    }
}
