/** Studies: many seeded operations, their shards and their results. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.study.experiment;

import org.apiguardian.api.API;
