package org.sonodrill.operation.setup;

import java.nio.file.Path;
import java.util.Objects;
import java.util.function.DoubleFunction;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.planning.Case;
import org.sonodrill.planning.CaseFiles;
import org.sonodrill.planning.construct.Certifier;
import org.sonodrill.v1.Certificate;

/** Certifies a lone case as it is stored, with its numbers rounded, so that it is the very verdict that drill will reach. */
@API(status = API.Status.INTERNAL)
public final class StoredCaseCertifier implements Certifier {
    private final Path draft;
    private @Nullable DoubleFunction<Certificate> last;

    /** Takes the folder that the case is being written to. */
    public StoredCaseCertifier(Path draft) {
        this.draft = draft;
    }

    @Override
    public DoubleFunction<Verdict> forHole(Case plan) {
        CaseFiles.write(draft, plan);
        DoubleFunction<Certificate> certificates = CaseCertifier.certificatesOf(CaseFiles.read(draft));
        last = certificates;
        return diameter ->
                CaseCertifier.verdictOf(certificates.apply(diameter), CaseCertifier.excessOver(plan, diameter));
    }

    /** Returns the whole certificate of the hole that was last asked for, with a screw in it. */
    public Certificate certificate(double screwDiameterMetres) {
        return Objects.requireNonNull(last, "no hole was certified").apply(screwDiameterMetres);
    }
}
