/** The paper's controller and its baselines, behind the controller interface. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.control.funnel;

import org.apiguardian.api.API;
