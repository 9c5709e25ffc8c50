package org.sonodrill.kit;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.sonodrill.v1.ArbitrationGrpc;
import org.sonodrill.v1.OperationName;
import org.sonodrill.v1.OperationPhase;
import org.sonodrill.v1.PhaseAnswer;
import org.sonodrill.v1.PhaseAnswerReply;
import org.sonodrill.v1.PhaseQuestion;
import org.sonodrill.v1.WatchRequest;

/** Keeps a service's set-up from being replaced in the middle of an operation; arbitration.proto says how. */
final class PrepareGuard extends ArbitrationGrpc.ArbitrationImplBase {
    /** Longer than estimator-mpc's connection takes to be found dead, after which it blocks nothing. */
    private static final long ANSWER_SECONDS = 3 * Peer.KEEP_ALIVE_SECONDS;

    private static final PhaseAnswer NO_OPERATION = PhaseAnswer.getDefaultInstance();

    /** One estimator-mpc's stream. It completes {@code gone} when it ends. */
    private record Arbiter(StreamObserver<PhaseQuestion> questions, CompletableFuture<PhaseAnswer> gone) {}

    private final List<Arbiter> arbiters = new CopyOnWriteArrayList<>();
    private final Map<Long, CompletableFuture<PhaseAnswer>> unanswered = new ConcurrentHashMap<>();

    // Guarded by this, which only Prepare calls wait for.
    private long questions;
    private @Nullable Caller holder;
    private List<Long> heldFor = List.of();

    /** Runs a Prepare call's work, or throws IllegalStateException that says why it may not. Returns the name. */
    synchronized OperationName admit(Runnable prepare) {
        Caller caller = Caller.current();
        List<PhaseAnswer> answers = arbiters.stream().map(this::ask).toList();
        for (PhaseAnswer answer : answers) {
            if (answer.getPhase() == OperationPhase.OPERATION_PHASE_RESERVED) {
                if (holder != null && holder != caller && heldFor.contains(answer.getOperationId())) {
                    throw new IllegalStateException("another client has prepared an operation; end it first");
                }
            } else if (answer.getPhase() != OperationPhase.OPERATION_PHASE_FREE) {
                throw new IllegalStateException("an operation is still under way; end it first");
            }
        }
        prepare.run();
        holder = caller;
        heldFor = answers.stream().map(PhaseAnswer::getOperationId).toList();
        return answers.stream().findFirst().orElse(NO_OPERATION).getName();
    }

    private PhaseAnswer ask(Arbiter arbiter) {
        long id = ++questions;
        var answer = new CompletableFuture<PhaseAnswer>();
        unanswered.put(id, answer);
        try {
            arbiter.questions.onNext(PhaseQuestion.newBuilder().setId(id).build());
            return (PhaseAnswer) CompletableFuture.anyOf(answer, arbiter.gone).get(ANSWER_SECONDS, SECONDS);
        } catch (InterruptedException | ExecutionException | TimeoutException e) {
            if (e instanceof InterruptedException) {
                Thread.currentThread().interrupt();
            }
            throw new IllegalStateException("estimator-mpc does not say whether an operation is under way", e);
        } finally {
            unanswered.remove(id);
        }
    }

    @Override
    public void watchQuestions(WatchRequest request, StreamObserver<PhaseQuestion> response) {
        var arbiter = new Arbiter(response, new CompletableFuture<>());
        ((ServerCallStreamObserver<PhaseQuestion>) response).setOnCancelHandler(() -> {
            arbiters.remove(arbiter);
            arbiter.gone.complete(NO_OPERATION);
        });
        arbiters.add(arbiter);
    }

    @Override
    public void answer(PhaseAnswer answer, StreamObserver<PhaseAnswerReply> response) {
        Calls.answer(response, () -> {
            CompletableFuture<PhaseAnswer> awaited = unanswered.get(answer.getQuestionId());
            if (awaited != null) {
                awaited.complete(answer);
            }
            return PhaseAnswerReply.getDefaultInstance();
        });
    }

    int arbiterCount() {
        return arbiters.size();
    }
}
