package org.sonodrill.operation;

import org.apiguardian.api.API;
import org.sonodrill.kit.Credentials;
import org.sonodrill.operation.wiring.Addresses;
import org.sonodrill.segmentation.BoneDetector;

/** Where a live operation's five services run. */
@API(status = API.Status.INTERNAL)
public sealed interface ServiceSource {
    /** In this process. The detector stays the caller's to close. */
    record Own(BoneDetector detector) implements ServiceSource {}

    /** In processes that are running already. The credentials are the operator's. */
    record Served(Addresses addresses, Credentials credentials) implements ServiceSource {}
}
