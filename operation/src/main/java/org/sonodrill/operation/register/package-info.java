/** What {@code register} does around the fit: it reads a bone and a scan, and writes the verdict, a transform and pictures. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.operation.register;

import org.apiguardian.api.API;
