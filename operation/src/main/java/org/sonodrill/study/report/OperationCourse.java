package org.sonodrill.study.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sonodrill.study.grading.Grades;
import org.sonodrill.v1.Certificate;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.TimelineEntry;

/** What became of an operation's certificate, holds and retraction, for programs. A rig has no grades. */
final class OperationCourse {
    private OperationCourse() {}

    static void put(ObjectNode json, Operation operation, @Nullable Grades grades) {
        // An operation that never fed was promised nothing.
        Optional<Certificate> certificate = operation
                .lastCertificate()
                .filter(unused -> operation.certificate().isPresent());
        json.put(
                "certified_grade",
                certificate
                        .map(Certificate::getGrade)
                        .filter(grade -> !grade.isEmpty())
                        .orElse(null));
        certificate.ifPresent(given -> json.set(
                "certificate", Certificates.json(given, operation.plan().labelCheck())));
        json.put("certificate_broken", grades == null ? null : (Boolean) Certificates.isBroken(operation, grades));
        operation
                .lastCertificate()
                .filter(Certificate::hasShield)
                .map(Certificate::getShield)
                .ifPresent(shield -> json.putObject("shield")
                        .put("steps", shield.getSteps())
                        .put("interventions", shield.getInterventions())
                        .put("max_correction_mm", Certificates.millimetres(shield.getMaxCorrectionM()))
                        .put("faults", shield.getFaults())
                        .put("last_fault", shield.getLastFault().isEmpty() ? null : shield.getLastFault()));

        ProcedureStatus last = operation.lastStatus();
        if (last.hasSweep()) {
            json.set("sweep", Budgets.json(last.getSweep()));
        }
        var timeline = new Timeline(operation);
        ArrayNode holds = json.putArray("holds");
        for (TimelineEntry hold : timeline.entriesOf(TimelineEntry.Kind.KIND_HELD)) {
            holds.addObject()
                    .put("time_s", Math.round(1000 * timeline.seconds(hold.getTimeNs())) / 1000.0)
                    .put("depth_mm", Certificates.millimetres(hold.getDepthM()))
                    .put("cause", Certificates.lowerCase(hold.getHoldCause(), "HOLD_CAUSE_"))
                    .put("reason", hold.getReason())
                    .put(
                            "resumed",
                            timeline.entriesOf(TimelineEntry.Kind.KIND_RESUMED).stream()
                                    .anyMatch(resume -> resume.getTimeNs() >= hold.getTimeNs()));
        }
        json.put(
                "retraction",
                last.hasRetraction()
                        ? Certificates.lowerCase(last.getRetraction().getState(), "RETRACTION_STATE_")
                        : null);
        var depth = timeline.finalDepthMetres();
        json.put("left_at_depth_mm", depth.isPresent() ? Certificates.millimetres(depth.getAsDouble()) : null);
    }
}
