/** Delegates to {@code org.sonodrill.operation.slicer}, for programs that were written against this package. */
@API(status = API.Status.DEPRECATED)
package org.sonodrill.study.slicer;

import org.apiguardian.api.API;
