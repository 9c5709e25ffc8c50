/** A simulated arm and its controller. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.simulator.arm;

import org.apiguardian.api.API;
