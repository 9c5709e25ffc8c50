package org.sonodrill.kit;

import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import java.util.function.Supplier;
import org.sonodrill.files.BadInputException;

/** Answers unary calls, so that every service reports a bad request in the same way. */
public final class Calls {
    private Calls() {}

    /** Sends the answer, or the status that says why there is none. */
    public static <T> void answer(StreamObserver<T> response, Supplier<T> answer) {
        try {
            response.onNext(answer.get());
            response.onCompleted();
        } catch (BadInputException | IllegalArgumentException e) {
            response.onError(
                    Status.INVALID_ARGUMENT.withDescription(e.getMessage()).asException());
        } catch (IllegalStateException e) {
            response.onError(
                    Status.FAILED_PRECONDITION.withDescription(e.getMessage()).asException());
        }
    }
}
