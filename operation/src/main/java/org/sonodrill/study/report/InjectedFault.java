package org.sonodrill.study.report;

import org.apiguardian.api.API;

/**
 * A fault that the simulator was told to bring about. The procedure knows nothing of it.
 *
 * @param name as it is given on the command line, such as "fri-loss@14"
 * @param onsetNanos on the clock of the frames' stamps
 * @param seconds how long it lasts; infinite for one that stays
 */
@API(status = API.Status.INTERNAL)
public record InjectedFault(String name, long onsetNanos, double seconds) {}
