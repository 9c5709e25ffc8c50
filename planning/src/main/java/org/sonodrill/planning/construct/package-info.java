/** All the screws of one patient: their implants, measurements and findings, and the folder that holds them. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.planning.construct;

import org.apiguardian.api.API;
