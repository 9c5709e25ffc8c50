/** Helpers that the tests of several modules share. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.testkit;

import org.apiguardian.api.API;
