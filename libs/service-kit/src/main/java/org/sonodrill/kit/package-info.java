/** The shell that every service shares: gRPC, TLS, health and metrics. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.kit;

import org.apiguardian.api.API;
