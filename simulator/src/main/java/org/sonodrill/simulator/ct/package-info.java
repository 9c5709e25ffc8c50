/** A simulated CT of the patient after the operation. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.simulator.ct;

import org.apiguardian.api.API;
