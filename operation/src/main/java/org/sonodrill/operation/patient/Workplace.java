package org.sonodrill.operation.patient;

import java.util.Optional;
import org.sonodrill.files.OutputFolder;
import org.sonodrill.planning.Case;
import org.sonodrill.study.report.Operation;

/** Where a patient's screws are drilled: the simulator or a rig. */
public interface Workplace {

    /** Whether the tools are at a screw and how they came there, or why they are not. */
    record Arrival(boolean isReady, String words) {
        public static final Arrival BY_HAND = new Arrival(true, "by hand");
        public static final Arrival BY_ARMS = new Arrival(true, "by the arms");

        public static Arrival failed(String why) {
            return new Arrival(false, why);
        }
    }

    /**
     * One screw's operation.
     *
     * @param stopped why the operator or a check of the devices has ended it, if so
     */
    record Drilled(Operation operation, Optional<String> stopped) {}

    /**
     * One try at one screw.
     *
     * @param number counts all tries on this patient, from 1
     * @param risk what its certificate may risk
     */
    record Turn(Case plan, int number, double risk) {}

    /** Has a person put the tools at a run's first screw. If a drill has set off in an earlier run, it may still be in. */
    Arrival begin(Turn turn, boolean afterEarlierDrilling) throws InterruptedException;

    /** Takes both tools from a screw whose drill is out to the next. */
    Arrival move(Operation last, Turn turn) throws InterruptedException;

    /** Drills one screw and commits its folder. The drill must not approach the bone unless the action has returned. */
    Drilled drill(Turn turn, OutputFolder folder, Runnable beforeApproach) throws InterruptedException;
}
