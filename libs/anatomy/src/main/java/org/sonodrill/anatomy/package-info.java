/** Vertebral levels, and generated patients. */
@API(status = API.Status.STABLE)
package org.sonodrill.anatomy;

import org.apiguardian.api.API;
