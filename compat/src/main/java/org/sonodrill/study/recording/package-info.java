/** Delegates to {@code org.sonodrill.operation.recording}, for programs that were written against this package. */
@API(status = API.Status.DEPRECATED)
package org.sonodrill.study.recording;

import org.apiguardian.api.API;
