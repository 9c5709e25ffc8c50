/** Logs of errors, and the noise models that are made from them. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.study.calibration;

import org.apiguardian.api.API;
