package org.sonodrill.operation.rig;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.grpc.Channel;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.kit.Subscription;
import org.sonodrill.planning.Case;
import org.sonodrill.v1.RobotGatewayGrpc;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.RobotStatusRequest;
import org.sonodrill.v1.TrackingGatewayGrpc;
import org.sonodrill.v1.TrackingStatus;
import org.sonodrill.v1.TrackingStatusRequest;
import org.sonodrill.v1.UltrasoundVolume;

/** What was found when a rig was compared with its file. The check only watches: nothing moves. */
@API(status = API.Status.INTERNAL)
public record Preflight(List<Finding> findings) {
    private static final long LOOK_NANOS = 100_000_000;

    /** So that one lucky pose passes nothing, and the devices' rates have been measured. */
    private static final int CLEAN_LOOKS = 10;

    private static final long CALL_SECONDS = 10;

    /** The planned depth window is 70 mm long, and is laid around the bone. */
    private static final double BONE_BELOW_WINDOW_START_METRES = 0.035;

    public Preflight {
        findings = List.copyOf(findings);
    }

    /**
     * Watches the prepared gateways until all has been well for a second, or the rig's patience is spent.
     *
     * @param goOn is shown each look that fails, and may end the wait
     */
    public static Preflight check(
            Rig rig, Case plan, Channel tracking, Channel robot, LiveClock clock, Predicate<Preflight> goOn)
            throws InterruptedException {
        double boneDepthMetres = plan.probe().windowStartMetres() + BONE_BELOW_WINDOW_START_METRES;
        long giveUpNanos = clock.nowNanos() + rig.patience.toNanos();
        AtomicReference<@Nullable UltrasoundVolume> volume = new AtomicReference<>();
        try (var unused = Subscription.to(
                TrackingGatewayGrpc.newStub(tracking)::watchVolumes, next -> volume.set(next.getVolume()))) {
            for (int clean = 0; ; ) {
                clock.sleepUntil(clock.nowNanos() + LOOK_NANOS);
                Preflight now = look(rig, plan.assumptions().budget(), tracking, robot, volume.get(), boneDepthMetres);
                clean = now.hasPassed() ? clean + 1 : 0;
                if (clean == CLEAN_LOOKS || (clean == 0 && (clock.nowNanos() > giveUpNanos || !goOn.test(now)))) {
                    return now;
                }
            }
        }
    }

    private static Preflight look(
            Rig rig,
            ErrorBudget budget,
            Channel tracking,
            Channel robot,
            @Nullable UltrasoundVolume volume,
            double boneDepthMetres) {
        String asked = "tracking-gateway";
        try {
            TrackingStatus devices = TrackingGatewayGrpc.newBlockingStub(tracking)
                    .withDeadlineAfter(CALL_SECONDS, SECONDS)
                    .getStatus(TrackingStatusRequest.getDefaultInstance());
            asked = "robot-gateway";
            RobotStatus arms = RobotGatewayGrpc.newBlockingStub(robot)
                    .withDeadlineAfter(CALL_SECONDS, SECONDS)
                    .getStatus(RobotStatusRequest.getDefaultInstance());
            return of(rig, budget, devices, arms, volume, boneDepthMetres);
        } catch (StatusRuntimeException e) {
            return new Preflight(List.of(
                    Finding.failed(asked, "it does not answer (" + e.getStatus().getCode() + ")")));
        }
    }

    static Preflight of(
            Rig rig,
            ErrorBudget budget,
            TrackingStatus devices,
            RobotStatus arms,
            @Nullable UltrasoundVolume volume,
            double boneDepthMetres) {
        List<Finding> findings = new ArrayList<>(DeviceChecks.of(rig, devices, volume, boneDepthMetres));
        findings.addAll(ArmChecks.of(rig, budget, arms, devices));
        return new Preflight(findings);
    }

    public boolean hasPassed() {
        return findings.stream().noneMatch(Finding::hasFailed);
    }

    public String failedSubjects() {
        return findings.stream()
                .filter(Finding::hasFailed)
                .map(Finding::subject)
                .distinct()
                .collect(Collectors.joining(", "));
    }

    /** Returns every failure, in one sentence. */
    public String objection() {
        return findings.stream()
                .filter(Finding::hasFailed)
                .map(finding -> finding.subject() + ": " + finding.words())
                .collect(Collectors.joining("; ", "the pre-flight check failed. ", ""));
    }

    /** Returns a line for each finding. */
    public String table() {
        return findings.stream()
                .map(finding -> String.format("  %-8s %-18s %s", finding.verdict(), finding.subject(), finding.words()))
                .collect(Collectors.joining("\n"));
    }
}
