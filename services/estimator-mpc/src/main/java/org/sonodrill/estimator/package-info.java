/** The estimator-mpc service, which owns the procedure. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.estimator;

import org.apiguardian.api.API;
