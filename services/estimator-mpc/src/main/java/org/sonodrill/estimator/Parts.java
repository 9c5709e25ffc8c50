package org.sonodrill.estimator;

/** What the way in and the way out of one operation share. */
record Parts(
        StateMachine machine,
        Commander commander,
        FrameWatch frames,
        GatewayHealth gateways,
        Timeouts timeouts,
        ProcedureClock clock) {}
