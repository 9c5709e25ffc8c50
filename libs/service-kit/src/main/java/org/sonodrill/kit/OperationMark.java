package org.sonodrill.kit;

import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.util.regex.Pattern;
import org.apiguardian.api.API;
import org.sonodrill.v1.OperationName;

/** Marks a service's metrics and log lines with the operation that it was last prepared for. */
@API(status = API.Status.INTERNAL)
public final class OperationMark {
    /** logback.xml reads it. */
    private static final String PROPERTY = "sonodrill.operation";

    private static final Pattern PLAIN = Pattern.compile("[A-Za-z0-9._-]{0,64}");

    private volatile OperationName name = OperationName.getDefaultInstance();

    OperationMark(PrometheusRegistry registry) {
        GaugeWithCallback.builder()
                .name("sonodrill_operation_prepared")
                .help("1 for the operation that the service was last prepared for.")
                .labelNames("operation_id", "screw")
                .callback(gauge -> {
                    OperationName now = name;
                    if (!now.getId().isEmpty()) {
                        gauge.call(1, now.getId(), now.getScrew());
                    }
                })
                .register(registry);
    }

    /** Throws IllegalArgumentException for a name that could pass for something else in a log. */
    public static void check(OperationName name) {
        if (!PLAIN.matcher(name.getId()).matches()
                || !PLAIN.matcher(name.getScrew()).matches()) {
            throw new IllegalArgumentException(
                    "an operation's id and screw may have at most 64 letters, digits, dots, hyphens and underscores");
        }
    }

    public void set(OperationName next) {
        name = next;
        System.setProperty(PROPERTY, next.getId());
    }
}
