/** Delegates to {@code org.sonodrill.evaluation.campaign}, for programs that were written against this package. */
@API(status = API.Status.DEPRECATED)
package org.sonodrill.study.campaign;

import org.apiguardian.api.API;
