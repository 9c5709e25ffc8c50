/** Cases and their planning. This package is the front door; those below it are internal. */
@API(status = API.Status.STABLE)
package org.sonodrill.planning;

import org.apiguardian.api.API;
