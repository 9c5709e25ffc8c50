/** Controllers in Python files, behind the controller interface. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.control.python;

import org.apiguardian.api.API;
