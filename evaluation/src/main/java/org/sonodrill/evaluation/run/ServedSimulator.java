package org.sonodrill.evaluation.run;

import static org.sonodrill.operation.wiring.Endpoint.DRILL_ARM;
import static org.sonodrill.operation.wiring.Endpoint.PROBE_ARM;

import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.operation.rig.RigFileWriter;
import org.sonodrill.operation.wiring.Addresses;
import org.sonodrill.simulator.bench.Bench;
import org.sonodrill.simulator.bench.PassiveProbe;
import org.sonodrill.simulator.live.Devices;
import org.sonodrill.simulator.live.PlusHabits;

/**
 * A trial's devices, for another process to use as a rig.
 *
 * @param plus if given, the scanner and the tracker send through PlusServer's habits
 * @param person if given, does at the bench what is typed
 */
@API(status = API.Status.INTERNAL)
public record ServedSimulator(
        Trial trial,
        Addresses at,
        LiveClock clock,
        @Nullable PlusHabits plus,
        @Nullable SimulatedPerson person) {
    /** Plays until the thread is interrupted, with nobody told the truth. */
    public void play(Runnable whenListening) throws InterruptedException {
        play(TruthLog.unobserved(trial), whenListening);
    }

    void play(Bench bench, Runnable whenListening) throws InterruptedException {
        if (plus != null) {
            bench.showTruthMarker();
        }
        if (!trial.steering().sweepOf(trial.plan()).isEmpty()) {
            bench.passiveProbe().ifPresent(PassiveProbe::sweepUnasked);
        }
        Runnable help = person == null ? () -> {} : person.at(bench);
        try (Devices devices = LiveRun.listen(bench, at, clock, plus)) {
            devices.start(at.awaited(DRILL_ARM), at.awaited(PROBE_ARM));
            whenListening.run();
            help.run();
            while (true) {
                Thread.sleep(100);
                devices.check();
            }
        }
    }

    /** Returns what a laboratory would write down. Of a bench that is still to be calibrated, it knows no matrix. */
    public String rigText() {
        String text = RigFileWriter.withPhantom(
                SimulatedRig.text(trial, at, plus), trial.settings().world().phantomMetresPerSecond());
        return person != null && person.calibrates() ? RigFileWriter.uncalibrated(text) : text;
    }
}
