package org.sonodrill.kit;

import io.grpc.BindableService;

/** The thin gRPC shell around a service's core. */
public interface Service extends BindableService {
    /** Says whether the service is warmed up, with valid data flowing. */
    boolean isReady();
}
