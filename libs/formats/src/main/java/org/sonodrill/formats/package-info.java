/** Readers and writers of medical images, meshes and markups. */
@API(status = API.Status.STABLE)
package org.sonodrill.formats;

import org.apiguardian.api.API;
