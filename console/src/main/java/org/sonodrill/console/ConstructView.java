package org.sonodrill.console;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Optional;
import org.sonodrill.console.review.LiveCertificates;
import org.sonodrill.console.review.PlanReview;
import org.sonodrill.console.review.SavedPlan;
import org.sonodrill.console.review.SlicerFiles;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.Json;
import org.sonodrill.geometry.ScrewAxis;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.planning.ReviewedVertebra;
import org.sonodrill.planning.construct.PatientFolder;
import org.sonodrill.planning.construct.Pedicle;
import org.sonodrill.planning.construct.Rod;
import org.sonodrill.planning.construct.Screw;
import org.sonodrill.planning.screw.Isthmus;
import org.sonodrill.planning.shape.Lengths;
import org.sonodrill.planning.shape.Vertebra;
import org.sonodrill.study.report.Certificates;

/** Screws and their numbers as the planning page is sent them, and as it sends them back. */
final class ConstructView {
    /** No patient's coordinates reach so far. */
    private static final double MAX_MM = 1e5;

    private ConstructView() {}

    static ObjectNode plan(PlanReview review) {
        SavedPlan saved = review.saved();
        ObjectNode plan = Json.object()
                .put(
                        "title",
                        String.valueOf(
                                saved.folder().toAbsolutePath().normalize().getFileName()))
                .put("lock", review.lock().orElse(null))
                .put("is_patient", saved.marker().equals(PatientFolder.MARKER))
                .put("has_ct", saved.anatomy().ct() != null)
                .put("drill_mm", Lengths.rounded(saved.settings().drillDiameterMetres()))
                .put("rod_mm", Lengths.rounded(SlicerFiles.ROD_DIAMETER_METRES));
        plan.set("catalogue", Json.tree(review.catalogue().implants()));
        ArrayNode pedicles = plan.putArray("pedicles");
        for (Pedicle pedicle : review.pedicles()) {
            ObjectNode entry = named(pedicle)
                    .put("label", pedicle.level().verseLabel())
                    .put("refusal", saved.refusals().get(pedicle));
            entry.set("notes", Json.tree(saved.notes(pedicle)));
            isthmusOf(saved.anatomy().at(pedicle.level()), pedicle)
                    .ifPresent(middle -> entry.set("isthmus", Json.tree(middle.toMillimetres())));
            pedicles.add(entry);
        }
        return plan.set("screws", screws(saved.screws()));
    }

    private static Optional<Vec3> isthmusOf(ReviewedVertebra bone, Pedicle pedicle) {
        if (bone.fault().isPresent()) {
            return Optional.empty();
        }
        Vertebra vertebra = bone.vertebra();
        return Isthmus.of(vertebra, pedicle.side(), pedicle.level().verseLabel()).places().stream()
                .findFirst()
                .map(place -> vertebra.pointAt(place.x(), place.y(), place.z()));
    }

    private static ObjectNode named(Pedicle pedicle) {
        return Json.object()
                .put("name", pedicle.name())
                .put("level", pedicle.level().name())
                .put("side", pedicle.side().toString());
    }

    static ArrayNode screws(List<Screw> screws) {
        ArrayNode list = Json.object().arrayNode();
        for (Screw screw : screws) {
            ObjectNode entry = named(screw.pedicle())
                    .put("diameter", screw.implant().diameterMm())
                    .put("proud", PlanReview.proudMm(screw));
            entry.set("entry", Json.tree(screw.axis().entry().toMillimetres()));
            entry.set("tip", Json.tree(screw.axis().tip().toMillimetres()));
            entry.set("implant", Json.tree(screw.implant()));
            list.add(entry);
        }
        return list;
    }

    /** Returns the saved construct, with the screws of a request in place of its own. */
    static List<Screw> construct(PlanReview review, JsonNode request) {
        return PlanReview.merged(
                review.saved().screws(),
                request.path("screws")
                        .valueStream()
                        .map(screw -> screw(review, screw))
                        .toList());
    }

    static Screw screw(PlanReview review, JsonNode screw) {
        Vec3 entry = point(screw.path("entry"));
        Vec3 tip = point(screw.path("tip"));
        if (entry.equals(tip)) {
            throw new BadInputException("a screw's entry and tip are in one place. Move the tip into the body.");
        }
        return review.screw(
                Pedicle.parse(screw.path("name").asText()),
                new ScrewAxis(entry, tip),
                screw.path("diameter").asDouble(),
                screw.path("proud").asDouble());
    }

    private static Vec3 point(JsonNode mm) {
        if (!mm.isArray()
                || mm.size() != 3
                || !mm.valueStream().allMatch(value -> value.isNumber() && Math.abs(value.asDouble()) < MAX_MM)) {
            throw new BadInputException("a screw needs an entry and a tip of three numbers each, in RAS millimetres");
        }
        return Vec3.ofMillimetres(
                mm.get(0).asDouble(), mm.get(1).asDouble(), mm.get(2).asDouble());
    }

    /** Returns a screw's assessment and certificate, or why it has none. */
    static ObjectNode reading(PlanReview review, LiveCertificates certificates, Screw screw, List<Screw> construct) {
        ObjectNode reading = Json.object();
        try {
            reading.set("assessment", Json.tree(review.assess(screw, construct)));
        } catch (BadInputException e) {
            return reading.put("problem", e.getMessage());
        }
        Rod.through(construct).stream()
                .filter(rod -> rod.side().equals(screw.pedicle().side().toString()))
                .forEach(rod -> reading.set("rod", Json.tree(rod)));
        certificates.of(screw).ifPresent(expected -> {
            ObjectNode certificate = Certificates.json(expected.certificate())
                    .put("exact", expected.exact())
                    .put("caveat", expected.caveat())
                    .put("drill_grade", expected.verdict().drillGrade())
                    .put("screw_grade", expected.verdict().screwGrade());
            reading.set("certificate", certificate);
        });
        return reading;
    }
}
