/** The operator's page. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.console;

import org.apiguardian.api.API;
