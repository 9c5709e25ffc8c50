package org.sonodrill.segmentation;

import java.util.List;
import java.util.stream.Collectors;
import org.sonodrill.files.BadInputException;

/** What a network must take and give. */
final class Contract {
    static final String INPUT = "image";
    static final String OUTPUT = "bone";
    static final String FLOAT32 = "float32";
    static final double PIXEL_METRES = 0.0003;

    /** Height and width are multiples of this, so that a network may halve them five times. */
    static final int SIZE_STEP = 32;

    /** A model whose input has so many channels gets each slice between its two neighbours. */
    static final int WITH_NEIGHBOURS = 3;

    /** So does one that takes any number, and gives that axis this name. */
    static final String NEIGHBOURS_AXIS = "neighbours";

    /** Neighbours lie about this far apart. */
    private static final double NEIGHBOUR_METRES = 0.0021;

    /** What a model takes at once. */
    record Capacity(int images, int channels) {}

    /** A declared input or output. A negative size is dynamic. */
    record Port(String name, String type, List<Long> shape) {
        @Override
        public String toString() {
            return "\"" + name + "\", " + type + " "
                    + shape.stream().map(n -> n < 0 ? "any" : n.toString()).collect(Collectors.joining(", ", "[", "]"));
        }
    }

    private Contract() {}

    /** Returns how many slices away the neighbours are, or 0 if no slice lies within half their distance of its place. */
    static int neighbourStep(double elevationStepMetres) {
        double steps = NEIGHBOUR_METRES / elevationStepMetres;
        return steps >= 1 / 1.5 && Double.isFinite(steps) ? (int) Math.round(steps) : 0;
    }

    /** Checks a model's signature. */
    static Capacity check(String source, List<Port> inputs, List<Port> outputs) {
        if (inputs.size() != 1 || !fits(inputs.get(0), INPUT)) {
            throw mismatch(source, "one input", INPUT, inputs);
        }
        if (outputs.stream().noneMatch(port -> fits(port, OUTPUT))) {
            throw mismatch(source, "an output", OUTPUT, outputs);
        }
        List<Long> shape = inputs.get(0).shape;
        return new Capacity(
                shape.get(0) == 1 ? 1 : Integer.MAX_VALUE, shape.get(1) == WITH_NEIGHBOURS ? WITH_NEIGHBOURS : 1);
    }

    /** Exporters often fix the batch at 1, and often cannot tell the output's channels. Neither does harm. */
    private static boolean fits(Port port, String name) {
        List<Long> shape = port.shape;
        return port.name.equals(name)
                && port.type.equals(FLOAT32)
                && shape.size() == 4
                && (shape.get(0) < 0 || shape.get(0) == 1)
                && (shape.get(1) < 0 || shape.get(1) == 1 || (shape.get(1) == WITH_NEIGHBOURS && name.equals(INPUT)))
                && shape.subList(2, 4).stream().allMatch(n -> n < 0);
    }

    private static BadInputException mismatch(String source, String what, String name, List<Port> found) {
        String has =
                found.isEmpty() ? "none" : found.stream().map(Port::toString).collect(Collectors.joining(" and "));
        return new BadInputException(source + ": the model needs " + what + " "
                + new Port(name, FLOAT32, List.of(-1L, 1L, -1L, -1L)) + ", but has " + has
                + ". Export it with that name and type, and with dynamic batch, height and width.");
    }

    static BadInputException wrongShape(String source, List<Long> sent, List<Long> received) {
        return new BadInputException(source + ": the model answered an image of " + sent + " with one of " + received
                + ". Its output must have the shape of its input, with one channel.");
    }
}
