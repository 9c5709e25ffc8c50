package org.sonodrill.cli;

import java.util.Locale;
import java.util.function.Consumer;
import org.sonodrill.study.report.Certificates;
import org.sonodrill.v1.ProcedureState;
import org.sonodrill.v1.ProcedureStatus;

/** Shows how far the drill has come, as the procedure reports it. */
final class DrillProgress implements Consumer<ProcedureStatus> {
    private final ProgressBar bar;
    private final boolean attended;
    private double startMetres;
    private double leftMetres;
    private boolean certificateShown;

    DrillProgress(ProgressBar bar, boolean attended) {
        this.attended = attended;
        this.bar = bar;
    }

    @Override
    public synchronized void accept(ProcedureStatus status) {
        // A refusal gives the certificate in its own reason.
        if (status.hasCertificate() && !status.getRefused() && !certificateShown) {
            certificateShown = true;
            bar.say(Certificates.inWords(status.getCertificate()));
        }
        if (status.hasStep()) {
            leftMetres = -status.getStep().getNominal().getTipM().getX();
            startMetres = Math.max(startMetres, leftMetres);
        }
        String phase = status.getState().name().replace("PROCEDURE_STATE_", "").toLowerCase(Locale.ROOT);
        switch (status.getState()) {
            case PROCEDURE_STATE_DONE ->
                bar.show(1, phase, attended && !status.hasRetraction() ? "retract, or end the session" : "");
            case PROCEDURE_STATE_READY -> bar.show(0, phase, attended ? "press Start on the page" : "");
            case PROCEDURE_STATE_APPROACH, PROCEDURE_STATE_DRILLING ->
                bar.show(
                        fraction(),
                        phase,
                        startMetres == 0
                                ? "lining up"
                                : String.format(Locale.ROOT, "%.1f mm to go", 1000 * leftMetres));
            case PROCEDURE_STATE_RETRACT ->
                bar.show(
                        fraction(),
                        phase,
                        String.format(
                                Locale.ROOT,
                                "%.1f mm to go",
                                1000 * status.getRetraction().getRemainingM()));
            // Before the first frame there is nothing to explain yet.
            default -> bar.show(fraction(), phase, isFirstWait(status) ? "" : status.getReason());
        }
    }

    private static boolean isFirstWait(ProcedureStatus status) {
        return status.getState() == ProcedureState.PROCEDURE_STATE_REGISTERING
                && status.getStamp().getSequence() == 0;
    }

    private double fraction() {
        return startMetres == 0 ? 0 : 1 - leftMetres / startMetres;
    }
}
