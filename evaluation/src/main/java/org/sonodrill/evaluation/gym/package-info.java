/** The lock-step service: episodes that an agent steps through. docs/python.md describes its tasks. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.evaluation.gym;

import org.apiguardian.api.API;
