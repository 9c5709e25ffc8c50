/** Simulated B-mode volumes. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.simulator.ultrasound;

import org.apiguardian.api.API;
