package org.sonodrill.operation;

import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.sonodrill.clock.LiveClock;
import org.sonodrill.operation.run.Supervision;

/**
 * How a live operation is run, whether its devices are real or simulated.
 *
 * @param recordAllSlices whether to record segmentation's slices for every frame, or for one a second
 * @param say is given each line for the operator, on any thread
 */
@API(status = API.Status.INTERNAL)
public record LiveSettings(
        ServiceSource services,
        LiveClock clock,
        Supervision supervision,
        boolean recordAllSlices,
        Consumer<String> say) {}
