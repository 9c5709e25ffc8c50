package org.sonodrill.estimator;

import static org.sonodrill.messages.Messages.message;

import io.grpc.stub.StreamObserver;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.kit.Broadcast;
import org.sonodrill.kit.Calls;
import org.sonodrill.kit.Service;
import org.sonodrill.kit.ServiceContext;
import org.sonodrill.v1.ArmStatus;
import org.sonodrill.v1.ArmTarget;
import org.sonodrill.v1.CommandReply;
import org.sonodrill.v1.FriSessionState;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.PrepareReply;
import org.sonodrill.v1.RegistrationGrpc;
import org.sonodrill.v1.RegistrationSetup;
import org.sonodrill.v1.RobotGatewayGrpc;
import org.sonodrill.v1.RobotHoldRequest;
import org.sonodrill.v1.RobotSetup;
import org.sonodrill.v1.RobotStatus;
import org.sonodrill.v1.RobotStatusRequest;
import org.sonodrill.v1.TrackingGatewayGrpc;
import org.sonodrill.v1.TrackingSetup;
import org.sonodrill.v1.TrackingStatus;
import org.sonodrill.v1.TrackingStatusRequest;
import org.sonodrill.v1.WatchRequest;

/** Services around estimator-mpc that are always well, and prepare through the real guard. */
final class Neighbours {
    static final Pose<Frame.Screw, Frame.Drill> DRILL = new Pose<>(Rotation.IDENTITY, Vec3.ofMillimetres(-100, 0, 0));

    private Neighbours() {}

    private interface AlwaysReady extends Service {
        @Override
        default boolean isReady() {
            return true;
        }
    }

    static final class Tracking extends TrackingGatewayGrpc.TrackingGatewayImplBase implements AlwaysReady {
        private final ServiceContext context;

        Tracking(ServiceContext context) {
            this.context = context;
        }

        @Override
        public void prepare(TrackingSetup setup, StreamObserver<PrepareReply> response) {
            context.prepare(response, () -> {});
        }

        @Override
        public void getStatus(TrackingStatusRequest request, StreamObserver<TrackingStatus> response) {
            Calls.answer(response, TrackingStatus::getDefaultInstance);
        }
    }

    static final class Registration extends RegistrationGrpc.RegistrationImplBase implements AlwaysReady {
        private final ServiceContext context;
        private final Broadcast<Measurement> measurements;

        Registration(ServiceContext context, Broadcast<Measurement> measurements) {
            this.context = context;
            this.measurements = measurements;
        }

        @Override
        public void prepare(RegistrationSetup setup, StreamObserver<PrepareReply> response) {
            context.prepare(response, () -> {});
        }

        @Override
        public void watchMeasurements(WatchRequest request, StreamObserver<Measurement> response) {
            measurements.add(response);
        }
    }

    static final class Arms extends RobotGatewayGrpc.RobotGatewayImplBase implements AlwaysReady {
        private static final ArmStatus ARM = ArmStatus.newBuilder()
                .setSession(FriSessionState.FRI_SESSION_STATE_COMMANDING_ACTIVE)
                .setCommandable(true)
                .setTrackerFromTool(message(DRILL))
                .build();
        private static final RobotStatus WELL = RobotStatus.newBuilder()
                .setDrillArm(ARM)
                .setProbeArm(ARM)
                .setForceLimitN(50)
                .build();
        private final ServiceContext context;

        Arms(ServiceContext context) {
            this.context = context;
        }

        @Override
        public void prepare(RobotSetup setup, StreamObserver<PrepareReply> response) {
            context.prepare(response, () -> {});
        }

        @Override
        public void getStatus(RobotStatusRequest request, StreamObserver<RobotStatus> response) {
            Calls.answer(response, () -> WELL);
        }

        @Override
        public void command(ArmTarget target, StreamObserver<CommandReply> response) {
            Calls.answer(response, CommandReply::getDefaultInstance);
        }

        @Override
        public void hold(RobotHoldRequest request, StreamObserver<RobotStatus> response) {
            Calls.answer(response, () -> WELL);
        }
    }
}
