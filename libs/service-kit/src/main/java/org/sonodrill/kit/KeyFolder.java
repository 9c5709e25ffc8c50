package org.sonodrill.kit;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.CertPathValidator;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.PKIXParameters;
import java.security.cert.TrustAnchor;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;

/** One identity's three files. They are checked on reading, since a failed handshake explains little. */
record KeyFolder(Path folder, PrivateKey key, List<X509Certificate> chain, List<X509Certificate> authorities) {
    static final String AUTHORITY = "ca.crt";
    static final String CERTIFICATE = "tls.crt";
    static final String KEY = "tls.key";

    private static final int MAX_FILE_BYTES = 1 << 16;
    private static final String REMAKE = " Make a new set with 'sonodrill certs', and give it to every process.";
    private static final Pattern PKCS8 = Pattern.compile("-----BEGIN PRIVATE KEY-----([^-]+)-----END PRIVATE KEY-----");

    static KeyFolder read(Path folder) {
        Path certificate = folder.resolve(CERTIFICATE);
        if (!Files.exists(certificate)) {
            throw new BadInputException(
                    folder,
                    "has no " + CERTIFICATE + ". Name one identity's folder from 'sonodrill certs', such as"
                            + " certs/operator.");
        }
        List<X509Certificate> chain = certificates(certificate);
        List<X509Certificate> authorities = certificates(folder.resolve(AUTHORITY));
        requireTrusted(certificate, chain, authorities);
        return new KeyFolder(folder, key(folder.resolve(KEY), chain.get(0)), chain, authorities);
    }

    KeyFolder of(Identity expected) {
        String holder = Identity.in(chain.get(0)).map(Identity::toString).orElse("no identity that is known here");
        if (!holder.equals(expected.toString())) {
            throw new BadInputException(
                    folder, "holds the certificate of " + holder + ". Name the folder of " + expected + " instead.");
        }
        return this;
    }

    /** Keeps the key out of logs. */
    @Override
    public String toString() {
        return folder.toString();
    }

    private static List<X509Certificate> certificates(Path file) {
        var pem = new ByteArrayInputStream(InputFiles.bytes(file, MAX_FILE_BYTES));
        try {
            List<X509Certificate> found = CertificateFactory.getInstance("X.509").generateCertificates(pem).stream()
                    .map(X509Certificate.class::cast)
                    .toList();
            if (found.isEmpty()) {
                throw new CertificateException("empty");
            }
            return found;
        } catch (CertificateException e) {
            throw new BadInputException(file, "holds no certificate that can be read." + REMAKE, e);
        }
    }

    private static void requireTrusted(Path file, List<X509Certificate> chain, List<X509Certificate> authorities) {
        Instant from = chain.get(0).getNotBefore().toInstant();
        Instant until = chain.get(0).getNotAfter().toInstant();
        if (Instant.now().isAfter(until)) {
            throw new BadInputException(file, "expired at " + until + "." + REMAKE);
        }
        if (Instant.now().isBefore(from)) {
            throw new BadInputException(file, "is not valid before " + from + ". Check this machine's date.");
        }
        try {
            var trust = new PKIXParameters(authorities.stream()
                    .map(authority -> new TrustAnchor(authority, null))
                    .collect(Collectors.toSet()));
            trust.setRevocationEnabled(false);
            CertPathValidator.getInstance("PKIX")
                    .validate(CertificateFactory.getInstance("X.509").generateCertPath(chain), trust);
        } catch (GeneralSecurityException e) {
            throw new BadInputException(file, "was not signed by the " + AUTHORITY + " beside it." + REMAKE, e);
        }
    }

    private static PrivateKey key(Path file, X509Certificate certificate) {
        Matcher pem = PKCS8.matcher(new String(InputFiles.bytes(file, MAX_FILE_BYTES), US_ASCII));
        requirePrivate(file);
        if (!pem.find()) {
            throw new BadInputException(
                    file, "is not an unencrypted PKCS #8 key. Convert it with 'openssl pkcs8 -topk8 -nocrypt'.");
        }
        String kind = certificate.getPublicKey().getAlgorithm();
        try {
            PrivateKey key = KeyFactory.getInstance(kind)
                    .generatePrivate(
                            new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(pem.group(1))));
            var signature = Signature.getInstance(kind.equals("EC") ? "SHA256withECDSA" : "SHA256withRSA");
            signature.initSign(key);
            byte[] signed = signature.sign();
            signature.initVerify(certificate.getPublicKey());
            if (!signature.verify(signed)) {
                throw new GeneralSecurityException("another pair");
            }
            return key;
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw new BadInputException(file, "is not the EC or RSA key of " + CERTIFICATE + "." + REMAKE, e);
        }
    }

    private static void requirePrivate(Path file) {
        try {
            if (hasPermissions(file) && Files.getPosixFilePermissions(file).contains(PosixFilePermission.OTHERS_READ)) {
                throw new BadInputException(file, "can be read by every user of this machine. Run chmod 600 on it.");
            }
        } catch (IOException e) {
            throw InputFiles.unreadable(file, e);
        }
    }

    static boolean hasPermissions(Path file) {
        return file.getFileSystem().supportedFileAttributeViews().contains("posix");
    }
}
