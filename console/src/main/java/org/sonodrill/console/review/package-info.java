/** Trying, saving and exchanging changes to a plan, for the planning page and the command line alike. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.console.review;

import org.apiguardian.api.API;
