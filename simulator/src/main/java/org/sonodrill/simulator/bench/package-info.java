/** The simulated patient and devices, together. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.simulator.bench;

import org.apiguardian.api.API;
