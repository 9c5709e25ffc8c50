/** The tracking-gateway service, which stamps each volume with the tools' poses. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.tracking;

import org.apiguardian.api.API;
