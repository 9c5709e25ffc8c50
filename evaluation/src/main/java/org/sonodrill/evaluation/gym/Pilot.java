package org.sonodrill.evaluation.gym;

import org.sonodrill.control.DrillController;
import org.sonodrill.geometry.DrillState;

/** A controller that carries out an agent's actions. */
interface Pilot extends DrillController {
    /** Says whether a step under an order asks for an action. */
    boolean listens(Order order);

    /** Returns where the drill was last sent, in the screw frame. */
    DrillState nominal();

    /** Says whether the line can still be changed. */
    boolean mayAim();

    /** Returns how far before the planned tip the drill will be stopped. */
    double stopShortMetres();

    int interventions();
}
