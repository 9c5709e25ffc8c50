package org.sonodrill.simulator.ultrasound;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.sonodrill.hardware.ProbeKind;
import org.sonodrill.imaging.Grid;
import org.sonodrill.simulator.ultrasound.ScannerSettings.Artefact;

/**
 * Renders the slices of a volume, each from one row of rays.
 *
 * <p>Even rays run on one flank of the slice and odd rays on the other. The beam's width averages them, so a slice gets
 * its thickness without reading another. Each ray lies between two slices and serves both, the even and odd rays
 * different pairs, so that every slice stays centred. A ray depends on nothing but its place, so a slice is the same
 * whether it casts its rays or finds them left by its neighbour.
 */
final class SliceRenderer {
    private static final int NONE = -1;

    private final LinePainter painter;
    private final Receiver receiver;
    private final ScanConverter converter;
    private final ProbeKind probe;
    private final double reachMetres;
    private final double flankMetres;

    private final Layers layers = new Layers();
    private final float[][] intensities = new float[Beam.RAYS][Beam.SAMPLES];
    private final float[][] speckle = new float[Beam.COLUMNS][Beam.SAMPLES];

    /** The pairs of slices for which the even and the odd rays were last cast. */
    private final int[] heldPairs = new int[2];

    SliceRenderer(ScannerSettings settings, ProbeKind probe, Body body, double windowStartMetres, double reachMetres) {
        this.probe = probe;
        converter = new ScanConverter(probe, windowStartMetres);
        painter = new LinePainter(settings, body, windowStartMetres);
        receiver = new Receiver(settings, windowStartMetres);
        this.reachMetres = reachMetres;
        flankMetres = settings.has(Artefact.ELEVATION_BLUR) ? settings.chain().elevationSigmaMetres() : 0;
    }

    Grid grid() {
        return converter.grid();
    }

    /** Writes slices into a volume, for a ray that is aimed as the probe is. */
    void render(Tracer tracer, Ray ray, @Nullable Shaft shaft, long frameSeed, int[] slices, byte[] volume) {
        Arrays.fill(heldPairs, NONE);
        double shift = probe.isPlanar() ? Beam.sliceY(ScanConverter.PLANE) : 0;
        for (int shown : slices) {
            int slice = probe.isPlanar() ? ScanConverter.PLANE : shown;
            for (int parity = 0; parity < 2; parity++) {
                int pair = (slice + parity) / 2;
                if (heldPairs[parity] != pair) {
                    heldPairs[parity] = pair;
                    cast(tracer, ray, shaft, parity, Beam.sliceY(2 * pair + 0.5 - parity) - shift);
                }
            }
            converter.write(receiver.receive(intensities, speckle, frameSeed, slice), shown, volume);
        }
    }

    private void cast(Tracer tracer, Ray ray, @Nullable Shaft shaft, int parity, double y) {
        double flank = parity == 0 ? -flankMetres : flankMetres;
        for (int n = parity; n < Beam.RAYS; n += 2) {
            double x = Beam.columnX(n * Beam.COLUMNS_PER_RAY);
            ray.startAt(x, y + flank);
            tracer.trace(ray, reachMetres, layers);
            painter.paint(ray, layers, intensities[n]);
            if (shaft != null) {
                painter.overpaint(shaft.turnedWith(probe.lines(), x), x, y + flank, layers, intensities[n]);
            }
        }
        // A grain of speckle is several slices thick, so it too can serve a pair.
        for (int column = 0; parity == 0 && column < Beam.COLUMNS; column++) {
            ray.startAt(Beam.columnX(column), y);
            painter.paintSpeckle(ray, speckle[column]);
        }
    }
}
