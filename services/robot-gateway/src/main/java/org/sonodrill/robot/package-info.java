/** The robot-gateway service, which drives both arms within their limits. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.robot;

import org.apiguardian.api.API;
