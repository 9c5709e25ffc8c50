/** The OSQP solver of quadratic programmes. */
@API(status = API.Status.STABLE)
package org.sonodrill.osqp;

import org.apiguardian.api.API;
