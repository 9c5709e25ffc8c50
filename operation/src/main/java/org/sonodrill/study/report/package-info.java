/** One operation's result and report. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.study.report;

import org.apiguardian.api.API;
