/** Delegates to {@code org.sonodrill.operation.rig}, for programs that were written against this package. */
@API(status = API.Status.DEPRECATED)
package org.sonodrill.study.rig;

import org.apiguardian.api.API;
