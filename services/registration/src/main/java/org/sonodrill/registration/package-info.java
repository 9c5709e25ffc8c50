/** The registration service: from surface points to the pose of the vertebra. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.registration;

import org.apiguardian.api.API;
