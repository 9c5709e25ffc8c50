/** Clocks that a test can supply. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.clock;

import org.apiguardian.api.API;
