/** A reader and a writer of MCAP files. */
@API(status = API.Status.STABLE)
package org.sonodrill.mcap;

import org.apiguardian.api.API;
