/** How the truth differs from what the services are told, and the errors that one operation draws. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.simulator.world;

import org.apiguardian.api.API;
