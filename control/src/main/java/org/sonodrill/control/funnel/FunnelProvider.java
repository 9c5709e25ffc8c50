package org.sonodrill.control.funnel;

import java.util.Optional;
import org.sonodrill.clock.Clock;
import org.sonodrill.control.ControlPlan;
import org.sonodrill.control.ControlTask;
import org.sonodrill.control.ControllerProvider;
import org.sonodrill.control.DrillController;
import org.sonodrill.control.Observation;
import org.sonodrill.estimator.control.ControlProblem;
import org.sonodrill.estimator.control.Controllers;

/** A controller of the paper's linear model x⁺ = x + u + w, which keeps to the funnel. {@link Controllers} has them. */
public abstract class FunnelProvider implements ControllerProvider {
    private final String name;

    private FunnelProvider(String name) {
        this.name = name;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public boolean hasSolver() {
        return true;
    }

    @Override
    public ControlPlan plan(ControlTask task) {
        ControlProblem problem = ControlProblem.of(task.screwLengthMetres(), task.noise())
                .withRisk(task.stepRisk())
                .withPeriod(task.periodSeconds());
        return new ControlPlan() {
            @Override
            public Optional<String> refusal() {
                return FunnelController.dryRun(name, problem);
            }

            @Override
            public DrillController start(Observation first, Clock solverClock) {
                return new FunnelController(name, problem, first.state(), solverClock);
            }
        };
    }

    /** The paper's controller. */
    public static final class RobustSubGaussian extends FunnelProvider {
        public RobustSubGaussian() {
            super(Controllers.PAPER);
        }
    }

    /** The paper's controller, on every third frame. */
    public static final class RobustSubGaussianSlow extends FunnelProvider {
        public RobustSubGaussianSlow() {
            super("robust-subgaussian-3.3hz");
        }
    }

    /** Assumes no bias. */
    public static final class SubGaussian extends FunnelProvider {
        public SubGaussian() {
            super("subgaussian");
        }
    }

    /** Assumes Gaussian noise. */
    public static final class Gaussian extends FunnelProvider {
        public Gaussian() {
            super("gaussian");
        }
    }

    /** Assumes bounded noise. */
    public static final class Robust extends FunnelProvider {
        public Robust() {
            super("robust");
        }
    }

    /** Follows the plan with no margins. */
    public static final class Position extends FunnelProvider {
        public Position() {
            super("position");
        }

        @Override
        public boolean hasSolver() {
            return false;
        }
    }
}
