package org.sonodrill.kit;

import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Who is at one end of a connection. A certificate states it as a DNS name, whatever host its holder runs on. */
public enum Identity {
    TRACKING_GATEWAY,
    SEGMENTATION,
    REGISTRATION,
    ESTIMATOR_MPC,
    ROBOT_GATEWAY,
    /** Sets up and conducts operations. */
    OPERATOR,
    /** May watch, and nothing else. */
    OBSERVER,
    /** The inference server, which calls nobody. */
    TRITON;

    private static final Integer DNS_NAME = 2;

    /** Returns the identity in a certificate, unless it states none or several. */
    static Optional<Identity> in(X509Certificate certificate) {
        try {
            Collection<List<?>> names = certificate.getSubjectAlternativeNames();
            List<Identity> stated = Arrays.stream(values())
                    .filter(identity -> names != null && names.contains(List.of(DNS_NAME, identity.toString())))
                    .toList();
            return stated.size() == 1 ? Optional.of(stated.get(0)) : Optional.empty();
        } catch (CertificateParsingException e) {
            return Optional.empty();
        }
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
