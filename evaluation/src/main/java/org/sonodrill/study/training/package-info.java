/** Exports labelled images to train a network on. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.study.training;

import org.apiguardian.api.API;
