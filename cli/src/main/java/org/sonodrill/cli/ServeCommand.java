package org.sonodrill.cli;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.sonodrill.estimator.control.Controllers;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.evaluation.run.LiveRun;
import org.sonodrill.evaluation.run.Trial;
import org.sonodrill.files.BadInputException;
import org.sonodrill.kit.ServiceHost;
import org.sonodrill.operation.setup.Steering;
import org.sonodrill.operation.wiring.Addresses;
import org.sonodrill.operation.wiring.Endpoint;
import org.sonodrill.operation.wiring.Services;
import org.sonodrill.planning.CaseFiles;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "serve", description = "Runs one service, or the simulator, until it is stopped.", sortOptions = false)
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class ServeCommand implements Callable<Integer> {
    private static final String SIMULATOR = "simulator";
    private static final String CHOICES =
            "tracking-gateway, segmentation, registration, estimator-mpc, robot-gateway or " + SIMULATOR;

    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "SERVICE", description = CHOICES + ".")
    private String name;

    @Option(names = "--port", paramLabel = "PORT", description = "The gRPC port. Default: 7351 to 7355, in that order.")
    private @Nullable Integer port;

    @Option(
            names = "--metrics-port",
            paramLabel = "PORT",
            description = "The port of /metrics, /livez and /readyz. Default: 9351 to 9355.")
    private @Nullable Integer metricsPort;

    @Option(
            names = "--drill-arm-peer",
            paramLabel = "HOST",
            description =
                    "The only host whose FRI datagrams robot-gateway takes for the drill arm. Default: 127.0.0.1.")
    private @Nullable String drillArmPeer;

    @Option(names = "--probe-arm-peer", paramLabel = "HOST", description = "The same for the probe arm.")
    private @Nullable String probeArmPeer;

    @Mixin
    private LiveOptions live;

    @Mixin
    private DetectorOptions detectors;

    @Option(names = "--case", paramLabel = "CASE", description = "The patient whom the simulator plays.")
    private @Nullable Path caseFolder;

    @Option(names = "--seed", paramLabel = "N", description = "The simulator's seed. Default: ${DEFAULT-VALUE}.")
    private long seed = 1;

    @Mixin
    private BenchOptions bench;

    @Mixin
    private FaultOptions faults;

    @Mixin
    private ServedRig rig;

    @Override
    public Integer call() throws InterruptedException {
        rig.check(name.equals(SIMULATOR));
        if (name.equals(SIMULATOR)) {
            simulate();
        } else if (!faults.faults().isEmpty()) {
            throw new BadInputException("a service has no --fault. Give it to 'serve simulator' or to 'drill'.");
        } else {
            serve(Endpoint.named(name)
                    .filter(Endpoint.SERVICES::contains)
                    .orElseThrow(() ->
                            new BadInputException("there is no service '" + name + "'. Choose " + CHOICES + ".")));
        }
        return Main.DONE;
    }

    private void serve(Endpoint service) throws InterruptedException {
        Addresses addresses = live.addresses();
        if (port != null) {
            addresses.set(
                    service,
                    InetSocketAddress.createUnresolved(
                            addresses.of(service).getHostString(), HostPort.port("--port", port)));
        }
        if (drillArmPeer != null) {
            addresses.setPeer(Endpoint.DRILL_ARM, drillArmPeer);
        }
        if (probeArmPeer != null) {
            addresses.setPeer(Endpoint.PROBE_ARM, probeArmPeer);
        }
        var services = rig.onRig(new Services(addresses, live.dialect(), detectors::openForService, live.clock()));
        int metrics = metricsPort == null ? service.defaultMetricsPort() : HostPort.port("--metrics-port", metricsPort);
        try (ServiceHost host = services.start(service, metrics, live.credentials(service.identity()))) {
            Runtime.getRuntime().addShutdownHook(new Thread(host::close));
            spec.commandLine()
                    .getErr()
                    .println(
                            "Serving " + addresses.describe(service) + ", with /metrics on port " + host.metricsPort());
            new CountDownLatch(1).await();
        }
    }

    private void simulate() throws InterruptedException {
        if (caseFolder == null) {
            throw new BadInputException(
                    "the simulator needs a patient. Add --case with a folder that 'plan' has made.");
        }
        var trial = new Trial(
                CaseFiles.read(caseFolder),
                Steering.of(Controllers.PAPER, NoiseModel.shipped()),
                seed,
                bench.settings().with(live.dialect()).withFaults(faults.faultsOfDevices()),
                List.of());
        Addresses at = live.addresses();
        LiveRun.playDevices(trial, at, live.clock(), () -> {
            rig.write(trial, at);
            spec.commandLine()
                    .getErr()
                    .println("Serving " + at.describe(Endpoint.SCANNER) + " and " + at.describe(Endpoint.TRACKER)
                            + "; sending FRI to " + at.describe(Endpoint.DRILL_ARM) + " and "
                            + at.describe(Endpoint.PROBE_ARM));
        });
    }
}
