/** Fits a whole recording or a cloud of points to a bone from any start, with the service's fit, and judges the result. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.registration.offline;

import org.apiguardian.api.API;
