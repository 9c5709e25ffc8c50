package org.sonodrill.cli;

import java.net.InetSocketAddress;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sonodrill.console.Channels;
import org.sonodrill.console.Chart;
import org.sonodrill.console.OperatorPage;
import org.sonodrill.operation.run.Attendant;
import org.sonodrill.operation.run.Session;
import org.sonodrill.operation.run.Supervision;
import org.sonodrill.operation.wiring.Endpoint;
import org.sonodrill.planning.Case;

/** Serves the operator's page for as long as a live operation lasts. */
final class PageAttendant implements Attendant {
    private final InetSocketAddress listen;
    private final String setting;
    private final Supervision supervision;
    private final Consumer<String> say;
    private @Nullable OperatorPage page;

    PageAttendant(InetSocketAddress listen, String setting, Supervision supervision, Consumer<String> say) {
        this.listen = listen;
        this.setting = setting;
        this.supervision = supervision;
        this.say = say;
    }

    @Override
    public void join(Session session) {
        Case plan = session.plan();
        var chart = new Chart(
                plan.level() + " " + plan.side(),
                setting,
                plan.ct(),
                plan.labels(),
                plan.level().verseLabel(),
                plan.screw(),
                plan.drillDiameterMetres(),
                session.setups().procedure());
        var channels = new Channels(
                session.channel(Endpoint.TRACKING_GATEWAY),
                session.channel(Endpoint.SEGMENTATION),
                session.channel(Endpoint.REGISTRATION),
                session.channel(Endpoint.ESTIMATOR_MPC),
                session.channel(Endpoint.ROBOT_GATEWAY));
        page = new OperatorPage(
                listen, chart, channels, session.clock(), () -> supervision.stop("ended by the operator"));
        say.accept("Operator's page: " + page.address());
        if (!listen.getAddress().isLoopbackAddress()) {
            say.accept("warning: the page listens beyond loopback, unencrypted, and its token commands the drill."
                    + " Let only this machine reach its port.");
        }
    }

    @Override
    public void cleared() {
        if (page != null) {
            page.unlock();
        }
    }

    @Override
    public void leave() {
        if (page != null) {
            page.conclude(supervision.latest());
        }
    }
}
