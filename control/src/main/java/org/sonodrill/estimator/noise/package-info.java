/** Noise models, and their estimation. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.estimator.noise;

import org.apiguardian.api.API;
