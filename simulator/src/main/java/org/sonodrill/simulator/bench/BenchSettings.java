package org.sonodrill.simulator.bench;

import java.nio.file.Path;
import java.util.List;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.sonodrill.fri.CommandMode;
import org.sonodrill.fri.Dialect;
import org.sonodrill.simulator.fault.Fault;
import org.sonodrill.simulator.patient.Breathing;
import org.sonodrill.simulator.patient.BreathingFile;
import org.sonodrill.simulator.ultrasound.ScannerSettings;
import org.sonodrill.simulator.world.World;

/**
 * What can be chosen about the simulated bench.
 *
 * @param mode of the drill's arm; the probe's is always in position mode
 * @param breathing gives the breathing for a seed
 * @param world how the truth differs from what the services are told
 */
public record BenchSettings(
        CommandMode mode,
        Dialect dialect,
        LongFunction<Breathing> breathing,
        ScannerSettings scanner,
        Timing timing,
        List<Fault> faults,
        World world,
        BenchArms arms) {
    public static final double BREATHING_METRES = 0.002;

    public BenchSettings {
        faults = List.copyOf(faults);
    }

    /** Makes a bench with the usual arms. */
    public BenchSettings(
            CommandMode mode,
            Dialect dialect,
            LongFunction<Breathing> breathing,
            ScannerSettings scanner,
            Timing timing,
            List<Fault> faults,
            World world) {
        this(mode, dialect, breathing, scanner, timing, faults, world, BenchArms.DEFAULT);
    }

    /** Makes a bench in the ideal world. */
    public BenchSettings(
            CommandMode mode,
            Dialect dialect,
            LongFunction<Breathing> breathing,
            ScannerSettings scanner,
            Timing timing,
            List<Fault> faults) {
        this(mode, dialect, breathing, scanner, timing, faults, World.IDEAL);
    }

    /** Makes a bench with no faults. */
    public BenchSettings(
            CommandMode mode,
            Dialect dialect,
            LongFunction<Breathing> breathing,
            ScannerSettings scanner,
            Timing timing) {
        this(mode, dialect, breathing, scanner, timing, List.of());
    }

    /** Returns torque mode, 2 mm of generated breathing and every ultrasound artefact. */
    public static BenchSettings defaults() {
        return new BenchSettings(
                CommandMode.TORQUE,
                Dialect.V1_15,
                seed -> Breathing.generated(BREATHING_METRES, seed),
                ScannerSettings.realistic(),
                Timing.DEFAULT);
    }

    public BenchSettings with(CommandMode other) {
        return new BenchSettings(other, dialect, breathing, scanner, timing, faults, world, arms);
    }

    public BenchSettings with(Dialect other) {
        return new BenchSettings(mode, other, breathing, scanner, timing, faults, world, arms);
    }

    public BenchSettings with(Timing other) {
        return new BenchSettings(mode, dialect, breathing, scanner, other, faults, world, arms);
    }

    public BenchSettings with(World other) {
        return new BenchSettings(mode, dialect, breathing, scanner, timing, faults, other, arms);
    }

    public BenchSettings with(BenchArms other) {
        return new BenchSettings(mode, dialect, breathing, scanner, timing, faults, world, other);
    }

    public BenchSettings withFaults(List<Fault> others) {
        return new BenchSettings(mode, dialect, breathing, scanner, timing, others, world, arms);
    }

    /** Replays a recorded trace, from a time that each seed picks; with no trace, each seed generates one. */
    public BenchSettings withBreathing(@Nullable Path trace, double rangeMetres) {
        LongFunction<Breathing> other = trace == null
                ? seed -> Breathing.generated(rangeMetres, seed)
                : BreathingFile.read(trace, rangeMetres)::startingAnywhere;
        return new BenchSettings(mode, dialect, other, scanner, timing, faults, world, arms);
    }
}
