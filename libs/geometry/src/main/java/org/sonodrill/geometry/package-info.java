/** Vectors, rotations and poses, whose frames are part of their types. */
@API(status = API.Status.STABLE)
package org.sonodrill.geometry;

import org.apiguardian.api.API;
