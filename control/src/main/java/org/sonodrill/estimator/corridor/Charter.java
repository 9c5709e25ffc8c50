package org.sonodrill.estimator.corridor;

import static org.sonodrill.estimator.control.ControlProblem.NEAR_GOAL_METRES;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.hardware.Timings;
import org.sonodrill.messages.Messages;
import org.sonodrill.v1.Certificate;
import org.sonodrill.v1.ProcedureSetup;

/** What the corridor controller settles before the first cut: the line that it will drill, and what it can certify. */
public final class Charter {
    public static final String CONTROLLER = "corridor";
    public static final double DEFAULT_RISK = 0.001;

    /** From the start, holds and the way out included. A certificate covers no longer. */
    public static final Duration TIME_LIMIT = Duration.ofMinutes(2);

    private static final double USUAL_PERIOD_SECONDS = Timings.seconds(Timings.USUAL_PERIOD);
    private static final double USUAL_LATENCY_SECONDS = Timings.seconds(Timings.USUAL_LATENCY);

    final Terms terms;
    final Tube tube;
    final Walls walls;

    /** At the planned tip's plane. */
    final DrillState line;

    private final Certificate certificate;

    /** Returns the controller's name, and those under which a study runs it with one ingredient left out. */
    public static List<String> controllers() {
        return Stream.concat(
                        Stream.of(CONTROLLER),
                        Arrays.stream(Ingredient.values()).map(Ingredient::controllerWithout))
                .toList();
    }

    /** Throws IllegalArgumentException or BadInputException if the setup is not whole. */
    public static Charter of(ProcedureSetup setup) {
        return new Charter(setup);
    }

    private Charter(ProcedureSetup setup) {
        terms = new Terms(
                setup.getScrewLengthM(),
                NoiseModel.parseOrShipped(setup.getNoiseModelJson()),
                setup.hasOperationRisk() ? setup.getOperationRisk() : DEFAULT_RISK,
                setup.getFramePeriodNs() == 0 ? USUAL_PERIOD_SECONDS : (double) setup.getFramePeriodNs() / 1e9,
                setup.getLatencyNs() == 0 ? USUAL_LATENCY_SECONDS : (double) setup.getLatencyNs() / 1e9,
                setup.getCorridor().hasAnterior()
                        ? Messages.vec(setup.getCorridor().getAnterior())
                        : null,
                Arrays.stream(Ingredient.values())
                        .filter(ingredient -> ingredient.controllerWithout().equals(setup.getController()))
                        .findAny()
                        .orElse(null));
        tube = Tube.of(terms);
        Walls bone = Walls.of(setup.getCorridor(), true, tube, terms.screwLengthMetres());
        Optional<DrillState> forA = lineWithin(bone);
        walls = forA.isPresent() ? bone : Walls.of(setup.getCorridor(), false, tube, terms.screwLengthMetres());
        Optional<DrillState> found = forA.or(() -> lineTowards(bone)).or(() -> lineWithin(walls));
        line = found.orElse(LineSearch.PLAN);

        Walls.Wall binding = walls.tightest(line);
        Certificate.Builder verdict = Certificate.newBuilder()
                .setRisk(terms.risk())
                .setBindingConstraint(binding.inWords(setup.getCorridor().getYIsMedial(), terms.screwLengthMetres()))
                .setSpareM(binding.spareMetres(line))
                .setTubeM(binding.tubeMetres())
                .setStopShortM(stopShortMetres(tube.aheadBrieflyMetres()));
        if (found.isEmpty()) {
            verdict.setAdvice(advice("B", -binding.spareMetres(line), true));
        } else if (tube.aheadMetres() > NEAR_GOAL_METRES) {
            verdict.setBindingConstraint("the planned tip, which the drill must come within 4 mm of")
                    .setSpareM(NEAR_GOAL_METRES - tube.aheadMetres())
                    .setTubeM(tube.aheadMetres())
                    .setAdvice(advice("B", tube.aheadMetres() - NEAR_GOAL_METRES, false));
        } else if (forA.isEmpty()) {
            verdict.setGrade("B").setAdvice(advice("A", -bone.tightest(line).spareMetres(line), true));
        } else {
            verdict.setGrade("A");
        }
        certificate = verdict.build();
    }

    public Certificate certificate() {
        return certificate;
    }

    /** Says why the operation must not be done, if not even grade B can be certified. */
    public Optional<String> refusal() {
        if (!certificate.getGrade().isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(String.format(
                Locale.ROOT,
                "not even grade B can be certified: the tube of %.2f mm is %.2f mm too wide for %s; %s",
                1000 * certificate.getTubeM(),
                -1000 * certificate.getSpareM(),
                certificate.getBindingConstraint(),
                certificate.getAdvice()));
    }

    /** Says whether a true state keeps the promise: the shaft inside the certified corridor, the tip before its goal. */
    public boolean admits(DrillState truth) {
        for (Walls.Wall wall : walls.all()) {
            if (wall.xMetres() > truth.tip().x()) {
                break;
            }
            if (!(wall.gapMetres(truth) >= 0)) {
                return false;
            }
        }
        return truth.tip().x() <= 0;
    }

    /** The nominal tip never aims past the goal, even if the drill is known to stay behind it. */
    static double stopShortMetres(double aheadMetres) {
        return Math.max(0, aheadMetres);
    }

    private Optional<DrillState> lineWithin(Walls corridor) {
        if (corridor.tightest(LineSearch.PLAN).spareMetres(LineSearch.PLAN) >= 0) {
            return Optional.of(LineSearch.PLAN);
        }
        return terms.uses(Ingredient.SHIFT) ? LineSearch.within(corridor, terms.screwLengthMetres()) : Optional.empty();
    }

    /** Grade A may still be earned where it cannot be promised, so the line makes the most of the bone. */
    private Optional<DrillState> lineTowards(Walls bone) {
        return Optional.of(
                        terms.uses(Ingredient.SHIFT)
                                ? LineSearch.towards(bone, terms.screwLengthMetres())
                                : LineSearch.PLAN)
                .filter(nearer -> walls.tightest(nearer).spareMetres(nearer) >= 0);
    }

    private String advice(String grade, double lackingMetres, boolean atWall) {
        var ways = new StringBuilder();
        if (terms.periodSeconds() + terms.latencySeconds() > USUAL_PERIOD_SECONDS + USUAL_LATENCY_SECONDS + 1e-3) {
            ways.append("a faster scanner, less latency, ");
        }
        ways.append(
                tube instanceof StepTube
                        ? "a noise model from at least five simulated runs, which holds the operation's peaks"
                        : "less breathing and a noise model made for that");
        return String.format(
                Locale.ROOT,
                "grade %s needs %s%.2f mm narrower (%s, or a larger risk)",
                grade,
                atWall ? "a path with more clearance, a thinner drill, or a tube " : "a tube ",
                1000 * lackingMetres,
                ways);
    }
}
