/** The simulated patient and their breathing. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.simulator.patient;

import org.apiguardian.api.API;
