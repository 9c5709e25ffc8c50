/** Reads the user's tables and settings, and writes results whole or not at all. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.files;

import org.apiguardian.api.API;
