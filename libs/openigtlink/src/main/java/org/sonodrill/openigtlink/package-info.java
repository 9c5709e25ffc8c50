/** OpenIGTLink messages, clients and servers. */
@API(status = API.Status.STABLE)
package org.sonodrill.openigtlink;

import org.apiguardian.api.API;
