/** The paper's controller and its baselines. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.estimator.control;

import org.apiguardian.api.API;
