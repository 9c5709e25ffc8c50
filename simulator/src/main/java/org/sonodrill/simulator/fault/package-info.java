/** Faults that can be injected. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.simulator.fault;

import org.apiguardian.api.API;
