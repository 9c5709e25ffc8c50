/** Calibrates a bench: the fits, the guided steps that gather their data, and what they write into the rig file. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.operation.bench;

import org.apiguardian.api.API;
