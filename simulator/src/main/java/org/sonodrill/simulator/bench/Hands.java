package org.sonodrill.simulator.bench;

import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.sonodrill.geometry.Frame.Drill;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.simulator.patient.Load;

/** A person's unsteady motions with the drill, as functions of time, in the frame of the drill when it stands straight. */
final class Hands {
    /** The tip rides up the divot's wall as the drill leans, and the bit tilts in its sleeve. */
    private static final double DIVOT_PLAY_METRES = 0.00005;

    private static final double SLEEVE_PLAY_RADIANS = Math.toRadians(0.06);

    /** Every so often the tip jumps out of the divot for a moment. */
    private static final double JUMP_EVERY_SECONDS = 7;

    private static final double JUMP_SECONDS = 0.3;
    private static final double JUMP_METRES = 0.002;
    private static final double PUSH_NEWTONS = 10;
    private static final double TWIST_NEWTON_METRES = 2;
    private static final Vec3 GRIP = Vec3.X.times(-0.22);

    private final double[] phases;
    private final double coneRadians;

    Hands(SplittableRandom random) {
        phases = DoubleStream.generate(() -> random.nextDouble(2 * Math.PI))
                .limit(6)
                .toArray();
        coneRadians = Math.toRadians(random.nextDouble(24, 34));
    }

    Pose<Drill, Drill> pivoting(double seconds) {
        double round = 2 * Math.PI * seconds / 3.1 + phases[0];
        double lean = coneRadians * (0.8 + 0.2 * wave(seconds, 4.3, 1));
        Rotation turn = Rotation.exp(new Vec3(0, Math.cos(round), Math.sin(round)).times(lean))
                .times(Rotation.exp(Vec3.X.times(0.4 * wave(seconds, 5.7, 2))));
        Vec3 play =
                new Vec3(wave(seconds, 1.3, 3), wave(seconds, 2.3, 4), wave(seconds, 1.7, 5)).times(DIVOT_PLAY_METRES);
        boolean jumps = (seconds + phases[1]) % JUMP_EVERY_SECONDS < JUMP_SECONDS;
        return new Pose<>(turn, jumps ? play.plus(new Vec3(-1, 1, 0).unit().times(JUMP_METRES)) : play);
    }

    Pose<Drill, Drill> spinning(double seconds) {
        Rotation play =
                Rotation.exp(new Vec3(0, wave(seconds, 1.9, 1), wave(seconds, 1.3, 2)).times(SLEEVE_PLAY_RADIANS));
        return new Pose<>(
                play.times(Rotation.exp(Vec3.X.times(Math.toRadians(60) * wave(seconds, 4, 0)))),
                Vec3.X.times(0.001 * wave(seconds, 5, 3)));
    }

    Load pushing(double seconds) {
        Vec3 force = new Vec3(wave(seconds, 4.7, 0), wave(seconds, 3.1, 1), wave(seconds, 3.9, 2));
        Vec3 twist = new Vec3(wave(seconds, 2.9, 3), wave(seconds, 4.3, 4), wave(seconds, 3.5, 5));
        return new Load(Vec3.ZERO, twist.times(TWIST_NEWTON_METRES)).plus(force.times(PUSH_NEWTONS), GRIP);
    }

    private double wave(double seconds, double periodSeconds, int phase) {
        return Math.sin(2 * Math.PI * seconds / periodSeconds + phases[phase]);
    }
}
