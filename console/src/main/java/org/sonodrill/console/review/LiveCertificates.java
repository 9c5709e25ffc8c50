package org.sonodrill.console.review;

import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Side;
import org.sonodrill.control.anatomy.CorridorSections;
import org.sonodrill.hardware.FrameTiming;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.operation.setup.CaseCertifier;
import org.sonodrill.operation.setup.Steering;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.construct.Certifier;
import org.sonodrill.planning.construct.Pedicle;
import org.sonodrill.planning.construct.Screw;
import org.sonodrill.v1.Certificate;
import org.sonodrill.v1.ProcedureSetup;

/**
 * Certificates that follow a drag. Planning a probe's pose and sweep takes seconds, so a moved screw is given the
 * errors that are expected for the saved one, within its own walls. Thread-safe.
 */
public final class LiveCertificates {
    /** One field for the whole vertebra serves every axis. The real certificate cuts a finer one about its own. */
    private static final double FIELD_SPACING_METRES = 0.0005;

    private static final double FIELD_MARGIN_METRES = 0.004;

    /**
     * A screw's certificate.
     *
     * @param exact whether it is the one that saving would give, as it is for any diameter on the saved axis
     * @param caveat why the stated risk is not established for this plan; empty if it is
     */
    public record Expected(Certificate certificate, Certifier.Verdict verdict, boolean exact, String caveat) {}

    private record Basis(ProcedureSetup setup, String caveat) {}

    private final PlanReview review;
    private final Map<Screw, Basis> bases = new ConcurrentHashMap<>();
    private final Map<Level, DistanceField> fields = new ConcurrentHashMap<>();

    public LiveCertificates(PlanReview review) {
        this.review = review;
    }

    /** Does the slow work for a pedicle's saved screw, if it has one and that has not been done. */
    public synchronized void prepare(Pedicle pedicle) {
        Optional<Screw> saved = review.savedAt(pedicle).filter(screw -> !bases.containsKey(screw));
        if (saved.isPresent()) {
            Case plan = review.saved().readCase(pedicle);
            fields.computeIfAbsent(
                    pedicle.level(),
                    level -> DistanceField.around(
                            plan.labels(), level.verseLabel(), FIELD_MARGIN_METRES, FIELD_SPACING_METRES));
            Steering steering = CaseCertifier.steeringOf(plan);
            String caveat = steering.allowedFor(plan).equals(plan.assumptions().budget())
                    ? ""
                    : "the shipped noise model was not measured for this probe or world, so the risk is not established";
            bases.put(saved.get(), new Basis(steering.setup(plan, FrameTiming.DEFAULT), caveat));
        }
    }

    /** Returns none until its pedicle has been prepared. */
    public Optional<Expected> of(Screw screw) {
        return review.savedAt(screw.pedicle())
                .flatMap(saved -> Optional.ofNullable(bases.get(saved))
                        .map(basis -> expect(screw, basis, saved.axis().equals(screw.axis()))));
    }

    private Expected expect(Screw screw, Basis basis, boolean exact) {
        double drill = review.saved().settings().drillDiameterMetres();
        double excess = Math.max(0, screw.implant().diameterMetres() - drill) / 2;
        ProcedureSetup.Builder setup = basis.setup().toBuilder();
        if (!exact) {
            DistanceField bone =
                    Objects.requireNonNull(fields.get(screw.pedicle().level()));
            setup.setScrewLengthM(screw.axis().lengthMetres())
                    .setCorridor(CorridorSections.of(
                            bone, screw.axis(), drill, screw.pedicle().side() == Side.LEFT));
        }
        if (setup.hasSteadyBudget()) {
            setup.getSteadyBudgetBuilder().setScrewExcessRadiusM(excess);
        }
        Certificate certificate = CaseCertifier.certificateOf(setup.build());
        return new Expected(certificate, CaseCertifier.verdictOf(certificate, excess), exact, basis.caveat());
    }
}
