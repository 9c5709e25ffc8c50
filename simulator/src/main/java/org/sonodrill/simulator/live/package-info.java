/** The simulator on sockets, in real time. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.simulator.live;

import org.apiguardian.api.API;
