package org.sonodrill.simulator.arm;

import static org.apiguardian.api.API.Status.INTERNAL;

import org.apiguardian.api.API;

/** What real arms, and the applications on their controllers, do that the plain simulated one does not. */
@API(status = INTERNAL)
public enum ArmHabit {
    /** The external torques are noisy, and wander by about 1 N·m within minutes. */
    DRIFTING,
    /** The controller leaves the joints' friction uncompensated at the commanded position. */
    STICKY,
    /** In joint impedance control every spring has 200 N·m/rad. */
    SOFT,
    /** Position commands are held by joint impedance control. */
    IMPEDANCE,
    /** The controller stops the arm once an answer is a whole period overdue. */
    STRICT
}
