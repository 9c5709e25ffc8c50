package org.sonodrill.study.calibration;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import org.sonodrill.planning.Case;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.study.run.Crew;

/** Calibration runs with consecutive seeds. */
public record CalibrationSeries(IntFunction<Case> caseOfRun, BenchSettings bench, String registration, long firstSeed) {
    /**
     * Returns the runs' errors in their order, whatever the crew's size.
     *
     * @param progress is told, from any thread, how many are done
     */
    public ErrorLog record(int runs, Crew crew, IntConsumer progress) throws InterruptedException {
        List<ErrorLog> recorded =
                Collections.synchronizedList(new ArrayList<>(Collections.nCopies(runs, ErrorLog.joining(List.of()))));
        var done = new AtomicInteger();
        progress.accept(0);
        crew.work(runs, (detector, n) -> {
            recorded.set(n, CalibrationRun.record(caseOfRun.apply(n), bench, firstSeed + n, detector, registration));
            progress.accept(done.incrementAndGet());
        });
        return ErrorLog.joining(recorded);
    }
}
