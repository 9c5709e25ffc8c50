package org.sonodrill.study.run;

import org.sonodrill.v1.ProcedureSetup;
import org.sonodrill.v1.RegistrationSetup;
import org.sonodrill.v1.RobotSetup;
import org.sonodrill.v1.TrackingSetup;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.setup.Setups}
 */
@Deprecated
public record Setups(
        TrackingSetup tracking, RegistrationSetup registration, ProcedureSetup procedure, RobotSetup robot) {}
