package org.sonodrill.study.rig;

import io.grpc.Channel;
import java.util.List;
import java.util.function.Predicate;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.planning.Case;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.rig.Preflight}
 */
@Deprecated
public record Preflight(List<Finding> findings) {
    public Preflight {
        findings = List.copyOf(findings);
    }

    public static Preflight of(org.sonodrill.operation.rig.Preflight current) {
        return new Preflight(current.findings().stream().map(Finding::of).toList());
    }

    public static Preflight check(
            Rig rig, Case plan, Channel tracking, Channel robot, LiveClock clock, Predicate<Preflight> goOn)
            throws InterruptedException {
        return of(org.sonodrill.operation.rig.Preflight.check(
                rig.current(), plan, tracking, robot, clock, now -> goOn.test(of(now))));
    }

    public boolean hasPassed() {
        return current().hasPassed();
    }

    public String failedSubjects() {
        return current().failedSubjects();
    }

    public String objection() {
        return current().objection();
    }

    public String table() {
        return current().table();
    }

    private org.sonodrill.operation.rig.Preflight current() {
        return new org.sonodrill.operation.rig.Preflight(
                findings.stream().map(Finding::current).toList());
    }
}
