/** Volumes, meshes and the sums over them. */
@API(status = API.Status.STABLE)
package org.sonodrill.imaging;

import org.apiguardian.api.API;
