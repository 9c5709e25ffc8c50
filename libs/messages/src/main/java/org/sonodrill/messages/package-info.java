/** Converts between the protos and the project's own types. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.messages;

import org.apiguardian.api.API;
