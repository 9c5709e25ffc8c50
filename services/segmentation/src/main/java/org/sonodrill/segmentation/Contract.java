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

    /** A declared input or output. A negative size is dynamic. */
    record Port(String name, String type, List<Long> shape) {
        @Override
        public String toString() {
            return "\"" + name + "\", " + type + " "
                    + shape.stream().map(n -> n < 0 ? "any" : n.toString()).collect(Collectors.joining(", ", "[", "]"));
        }
    }

    private Contract() {}

    /** Checks a model's signature, and returns how many images it takes at once. */
    static int check(String source, List<Port> inputs, List<Port> outputs) {
        if (inputs.size() != 1 || !fits(inputs.get(0), INPUT)) {
            throw mismatch(source, "one input", INPUT, inputs);
        }
        if (outputs.stream().noneMatch(port -> fits(port, OUTPUT))) {
            throw mismatch(source, "an output", OUTPUT, outputs);
        }
        return inputs.get(0).shape.get(0) == 1 ? 1 : Integer.MAX_VALUE;
    }

    /** Exporters often fix the batch at 1, and often cannot tell the output's channels. Neither does harm. */
    private static boolean fits(Port port, String name) {
        List<Long> shape = port.shape;
        return port.name.equals(name)
                && port.type.equals(FLOAT32)
                && shape.size() == 4
                && shape.subList(0, 2).stream().allMatch(n -> n < 0 || n == 1)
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
                + ". Its output must have the shape of its input.");
    }
}
