/** The arm's kinematics and dynamics. */
@API(status = API.Status.STABLE)
package org.sonodrill.kinematics;

import org.apiguardian.api.API;
