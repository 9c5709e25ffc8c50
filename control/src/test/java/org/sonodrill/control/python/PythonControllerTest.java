package org.sonodrill.control.python;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.clock.Clock;
import org.sonodrill.clock.RecordedClock;
import org.sonodrill.control.ControlTask;
import org.sonodrill.control.ControllerProvider;
import org.sonodrill.control.Decision;
import org.sonodrill.control.DrillController;
import org.sonodrill.control.DrillController.Order;
import org.sonodrill.control.Observation;
import org.sonodrill.files.BadInputException;
import org.sonodrill.geometry.DrillState;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.plugins.Interpreter;
import org.sonodrill.plugins.Plugins;
import org.sonodrill.plugins.PythonFile;
import org.sonodrill.v1.ProcedureSetup;

/** A shell script plays the worker over real pipes, since the build has no Python package. .ci/research runs the real one. */
class PythonControllerTest {
    private static final String MOVES = "reply '{\"target\": [-0.03, 0, 0, 0, 0]}'";
    private static final Clock STANDING = () -> 0;
    private static final Vec3 TIP = new Vec3(-0.04, 0, 0);
    private static final Observation SEEN = new Observation(
            0, STANDING, Pose.identity(), TIP, Vec3.X, new DrillState(TIP, 0, 0), 0, false, List.of(), 1, null);

    @TempDir
    Path folder;

    private final List<String> reports = new ArrayList<>();

    @AfterEach
    void endTheProcesses() {
        Plugins.closePythonFiles();
    }

    @Test
    void aClockThatStandsStillWaitsForTheAnswer() throws IOException {
        var move = (Decision.Move)
                started(provider("sleep 0.2; " + MOVES, 600), STANDING).step(SEEN, Order.FEED);

        assertEquals(new Vec3(-0.03, 0, 0), move.tipInTracker());
        assertEquals(Decision.Phase.IN_BONE, move.phase());
        assertFalse(move.step().getFallback());
    }

    @Test
    void aRunningClockEndsTheWaitAtHalfAPeriodAndTheDrillGoesNowhere() throws IOException {
        var now = new AtomicLong();
        DrillController hung = started(provider("exec sleep 600", 600), () -> now.addAndGet(10_000_000));

        for (int frame = 0; frame < 3; frame++) {
            long before = now.get();
            var move = (Decision.Move) hung.step(SEEN, Order.FEED);

            assertTrue(move.step().getFallback());
            assertEquals(TIP, move.tipInTracker());
            assertTrue(now.get() - before <= 80_000_000);
        }
    }

    @Test
    void aReplayDropsTheAnswerThatWasRecordedAsLateAndGetsAFreshOne() throws IOException {
        // For each frame: its beginning, the answer that was owed, and its own answer.
        Iterator<Long> tape = List.of(0L, 1L, 50_000_000L, 0L, 1L, 2L).iterator();
        String counts = "n=$((n + 1)); reply \"{\\\"target\\\": [-0.00$n, 0, 0, 0, 0]}\"";
        DrillController replayed = started(provider(counts, 600), new RecordedClock(tape::next, STANDING));

        assertTrue(((Decision.Move) replayed.step(SEEN, Order.FEED)).step().getFallback());
        assertEquals(
                -0.002,
                ((Decision.Move) replayed.step(SEEN, Order.FEED)).tipInTracker().x());
        assertFalse(tape.hasNext());
    }

    @Test
    void anExceptionStopsTheDrillShowsItsTracebackOnceAndSpoilsOnlyItsOwnThread() throws IOException {
        DrillController raising = started(
                provider("reply '{\"failure\": \"has raised KeyError\", \"traceback\": \"line 3\"}'", 600), STANDING);

        assertEquals(new Decision.Stop("my.py has raised KeyError"), raising.step(SEEN, Order.FEED));
        assertInstanceOf(Decision.Stop.class, raising.step(SEEN, Order.HOLD));
        assertEquals(List.of("my.py has raised KeyError\nline 3"), reports);
        assertThrows(BadInputException.class, Plugins::requireNoPythonFailure);
        CompletableFuture.runAsync(Plugins::requireNoPythonFailure, work -> new Thread(work).start())
                .join();
    }

    @Test
    void aDeathHoldsTheDrillAndTheNextOperationGetsANewProcess() throws IOException {
        ControllerProvider diesOnce = provider("mkdir \"$0.died\" 2>/dev/null && exit 9; " + MOVES, 600);

        var doubt = (Decision.Doubt) started(diesOnce, STANDING).step(SEEN, Order.FEED);

        assertTrue(doubt.reason().startsWith("my.py has lost its Python process"), doubt.reason());
        assertInstanceOf(Decision.Move.class, started(diesOnce, STANDING).step(SEEN, Order.FEED));
    }

    @Test
    void aHangEndsAtTheTimeout() throws IOException {
        Files.writeString(folder.resolve("python"), "#!/bin/sh\nexec sleep 600\n");

        var refused = assertThrows(BadInputException.class, () -> load(1));

        assertTrue(refused.getMessage().contains("has not answered within 1.0 s"), refused.getMessage());
    }

    private ControllerProvider provider(String onStep, int timeoutSeconds) throws IOException {
        Files.writeString(folder.resolve("python"), """
                #!/bin/sh
                reply() { echo "sonodrill-reply $1"; }
                while read -r request; do
                  case $request in *'"step"'*) %s ;; '{'*) reply '{}' ;; esac
                done
                """.formatted(onStep));
        PythonFile file = load(timeoutSeconds);
        ControllerProvider provider = PythonControllerProvider.of(file, false);
        Plugins.add("my.py", provider, file, file.sha256());
        return provider;
    }

    private PythonFile load(int timeoutSeconds) throws IOException {
        Files.writeString(folder.resolve("my.py"), "pass\n");
        assertTrue(folder.resolve("python").toFile().setExecutable(true));
        var python = new Interpreter(folder + "/python", Duration.ofSeconds(timeoutSeconds), reports::add);
        return new PythonFile("my.py", folder, PythonControllerProvider.KIND, python);
    }

    private static DrillController started(ControllerProvider provider, Clock clock) {
        return provider.plan(ControlTask.of(
                        ProcedureSetup.newBuilder().setScrewLengthM(0.045).build()))
                .start(SEEN, clock);
    }
}
