package org.sonodrill.evaluation.dataset;

import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.RigidTransform;
import org.sonodrill.v1.StateVector;
import org.sonodrill.v1.Vector3;

/** A table of numbers and plain words, whose columns are named once, beside how each is read. */
final class Table<T> {
    private static final List<String> STATE = List.of("x_m", "y_m", "z_m", "theta_rad", "phi_rad");
    private static final List<String> POSE = List.of("x_m", "y_m", "z_m", "qx", "qy", "qz", "qw");

    /** Returns null where a row has no such value. */
    interface Cell<T, V> {
        @Nullable
        V of(T row);
    }

    private final Map<String, Cell<T, ?>> columns = new LinkedHashMap<>();

    Table<T> column(String name, Cell<T, ?> cell) {
        columns.put(name, cell);
        return this;
    }

    Table<T> state(String name, Cell<T, StateVector> cell) {
        return group(name, STATE, cell, state -> Messages.state(state).toArray());
    }

    /** The quaternion's scalar comes last, as SciPy has it. */
    Table<T> pose(String name, Cell<T, RigidTransform> cell) {
        return group(name, POSE, cell, pose -> {
            Vector3 origin = pose.getTranslationM();
            return new double[] {
                origin.getX(), origin.getY(), origin.getZ(), pose.getQx(), pose.getQy(), pose.getQz(), pose.getQw()
            };
        });
    }

    private <V> Table<T> group(String name, List<String> parts, Cell<T, V> cell, Function<V, double[]> numbers) {
        for (String part : parts) {
            column(name + "_" + part, row -> {
                V value = cell.of(row);
                return value == null ? null : (Double) numbers.apply(value)[parts.indexOf(part)];
            });
        }
        return this;
    }

    void write(Path file, Collection<T> rows) throws IOException {
        try (BufferedWriter out = Files.newBufferedWriter(file)) {
            out.write(String.join(",", columns.keySet()) + "\n");
            for (T row : rows) {
                out.write(columns.values().stream()
                        .map(cell -> Objects.toString(cell.of(row), ""))
                        .collect(Collectors.joining(",", "", "\n")));
            }
        }
    }
}
