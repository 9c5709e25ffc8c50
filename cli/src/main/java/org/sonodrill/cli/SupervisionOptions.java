package org.sonodrill.cli;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.study.run.Addresses;
import org.sonodrill.study.run.Supervision;
import picocli.CommandLine.Option;

/** Who looks on at a live operation, and who decides. */
final class SupervisionOptions {
    @Option(
            names = "--attended",
            description = "Waits for you on the operator's page: for the start, in a latched hold, and after the end.")
    private boolean attended;

    @Option(names = "--page-port", paramLabel = "PORT", description = "The port of that page. Default: any free one.")
    private @Nullable Integer pagePort;

    @Option(names = "--no-page", description = "Serves no page.")
    private boolean noPage;

    @Option(
            names = "--abandon",
            description = "Gives up an earlier operation that the services still count as under way.")
    private boolean abandon;

    /** Returns an option that was given and that only a live operation has a use for. */
    Optional<String> liveOption() {
        return Optional.ofNullable(
                attended ? "--attended" : pagePort != null ? "--page-port" : abandon ? "--abandon" : null);
    }

    void check() {
        if (noPage && (attended || pagePort != null)) {
            throw new BadInputException(liveOption().orElseThrow() + " needs the page. Leave out --no-page.");
        }
        var unused = port();
    }

    /** The setting says on the page what is being drilled. */
    Supervision supervision(ProgressBar bar, Addresses addresses, String setting) {
        var supervision = new Supervision(new DrillProgress(bar, attended))
                .attended(attended)
                .abandoning(abandon);
        return noPage
                ? supervision
                : supervision.with(new PageAttendant(addresses.listening(port()), setting, supervision, bar::say));
    }

    private int port() {
        return pagePort == null ? 0 : HostPort.port("--page-port", pagePort);
    }
}
