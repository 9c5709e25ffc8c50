package org.sonodrill.cli;

import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.sonodrill.control.ControllerCatalog;
import org.sonodrill.operation.setup.Steering;
import org.sonodrill.planning.Assumptions;
import org.sonodrill.study.report.Setting;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The controller of an operation, and what it is to assume and to risk. */
final class SteeringOptions {
    @Option(
            names = "--controller",
            paramLabel = "NAME",
            completionCandidates = ControllerNames.class,
            description = "One of ${COMPLETION-CANDIDATES}. Default: ${DEFAULT-VALUE}.")
    private String controller = ControllerCatalog.DEFAULT;

    @Mixin
    private RiskOptions assumptions = new RiskOptions();

    @Mixin
    private RegistrationOptions registration = new RegistrationOptions();

    @Option(
            names = "--no-sweep",
            description =
                    "Leaves the probe where it is. In a case with an error budget, the error bound is then wider.")
    private boolean noSweep;

    void check() {
        var unused = registration.method();
        if (!Steering.controllers().contains(controller)) {
            throw ControllerCatalog.unknown(controller);
        }
        assumptions.check();
    }

    String controller() {
        return controller;
    }

    Steering steering(Assumptions ofCase, Consumer<String> warn) {
        return assumptions
                .steering(controller, ofCase, warn)
                .withRegistration(registration.method())
                .withSweep(!noSweep);
    }

    List<Setting> description(Assumptions ofCase) {
        return Stream.concat(
                        Stream.concat(
                                Stream.of(new Setting("registration", registration.method())),
                                noSweep ? Stream.of(new Setting("sweep", "none")) : Stream.empty()),
                        assumptions.description(ofCase).stream())
                .toList();
    }

    static final class ControllerNames implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Steering.controllers().iterator();
        }
    }
}
