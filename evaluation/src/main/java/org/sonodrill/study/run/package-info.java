/** Generated cases, and the threads that drill them. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.study.run;

import org.apiguardian.api.API;
