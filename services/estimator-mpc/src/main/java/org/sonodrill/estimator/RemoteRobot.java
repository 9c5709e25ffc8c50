package org.sonodrill.estimator;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.grpc.Context;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.Lease;
import org.sonodrill.v1.RobotGatewayGrpc.RobotGatewayBlockingStub;
import org.sonodrill.v1.RobotHoldRequest;
import org.sonodrill.v1.RobotStatus;

/** robot-gateway, over gRPC. */
record RemoteRobot(RobotGatewayBlockingStub stub, LiveClock clock) implements Robot {
    private static final Logger LOG = LoggerFactory.getLogger(RemoteRobot.class);
    private static final Duration ORDER_TIME = Duration.ofSeconds(1);

    @Override
    public Optional<CommandReply> command(ArmTarget target) {
        return call(target.getStamp().getDeadlineNs(), gateway -> gateway.command(target));
    }

    @Override
    public Optional<RobotStatus> hold(RobotHoldRequest request) {
        return order(gateway -> gateway.hold(request));
    }

    @Override
    public Optional<CommandReply> resume(Lease lease) {
        return order(gateway -> gateway.resume(lease));
    }

    @Override
    public Optional<CommandReply> release(Lease lease) {
        return order(gateway -> gateway.release(lease));
    }

    private <R> Optional<R> order(Function<RobotGatewayBlockingStub, R> send) {
        return call(clock.nowNanos() + ORDER_TIME.toNanos(), send);
    }

    private <R> Optional<R> call(long deadlineNanos, Function<RobotGatewayBlockingStub, R> send) {
        // An operator who hangs up must not cancel the call that stops the arm.
        Context operators = Context.ROOT.attach();
        try {
            return Optional.of(send.apply(stub.withDeadlineAfter(clock.realNanosUntil(deadlineNanos), NANOSECONDS)));
        } catch (StatusRuntimeException e) {
            LOG.debug("robot-gateway gave no answer: {}", e.getStatus());
            return Optional.empty();
        } finally {
            Context.ROOT.detach(operators);
        }
    }
}
