package org.sonodrill.operation.run;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.ClientInterceptor;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import java.util.regex.Pattern;

/** Lets through only the calls that set up, watch or stop. Any other, today's or a later one, never leaves the process. */
final class NoMotion implements ClientInterceptor {
    private static final Pattern HARMLESS = Pattern.compile("Check|Prepare|GetStatus|Watch\\w*|Hold|Abort");

    @Override
    public <Q, A> ClientCall<Q, A> interceptCall(MethodDescriptor<Q, A> method, CallOptions options, Channel next) {
        if (HARMLESS.matcher(String.valueOf(method.getBareMethodName())).matches()) {
            return next.newCall(method, options);
        }
        throw Status.FAILED_PRECONDITION
                .withDescription("this is a dry run, in which nothing moves")
                .asRuntimeException();
    }
}
