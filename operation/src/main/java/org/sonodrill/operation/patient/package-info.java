/** Drills all of a patient's screws in turn: the order, the shares of the risk, the journal, and the one report. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.operation.patient;

import org.apiguardian.api.API;
