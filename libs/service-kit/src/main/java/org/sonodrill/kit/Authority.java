package org.sonodrill.kit;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.spec.ECGenParameterSpec;
import java.time.Instant;
import java.util.Base64;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.Map;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509ExtensionUtils;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** A private certificate authority. Its key is never stored, so nobody can add an identity to a set later. */
final class Authority {
    private final SecureRandom random = new SecureRandom();
    private final X500Name name = new X500Name("CN=Sonodrill CA " + new BigInteger(32, random).toString(16));
    private final KeyPair keys = newKeys();
    private final byte[] certificate;

    Authority(Instant from, Instant until) {
        try {
            certificate = signed(draft(name, keys.getPublic(), from, until)
                    .addExtension(Extension.basicConstraints, true, new BasicConstraints(0))
                    .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.keyCertSign)));
        } catch (IOException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Writes one identity's three files into a folder, which may exist already, as a mount point does. */
    void issue(Identity identity, Instant from, Instant until, Path folder) throws IOException {
        issue(Map.of(identity, folder), from, until);
    }

    /** Replaces no file until all are written, so that a full disk leaves an earlier set whole. */
    void issue(Map<Identity, Path> folders, Instant from, Instant until) throws IOException {
        Map<Path, Path> drafts = new LinkedHashMap<>();
        try {
            for (var folder : folders.entrySet()) {
                draftFiles(folder.getKey(), from, until, folder.getValue(), drafts);
            }
            for (var draft : drafts.entrySet()) {
                Files.move(draft.getKey(), draft.getValue(), StandardCopyOption.ATOMIC_MOVE);
            }
        } finally {
            for (Path draft : drafts.keySet()) {
                Files.deleteIfExists(draft);
            }
        }
    }

    private void draftFiles(Identity identity, Instant from, Instant until, Path folder, Map<Path, Path> drafts)
            throws IOException {
        KeyPair own = newKeys();
        var purposes = new KeyPurposeId[] {KeyPurposeId.id_kp_serverAuth, KeyPurposeId.id_kp_clientAuth};
        var dnsName = new GeneralNames(new GeneralName(GeneralName.dNSName, identity.toString()));
        byte[] issued = signed(draft(new X500Name("CN=" + identity), own.getPublic(), from, until)
                .addExtension(Extension.basicConstraints, true, new BasicConstraints(false))
                .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.digitalSignature))
                .addExtension(Extension.extendedKeyUsage, false, new ExtendedKeyUsage(purposes))
                .addExtension(Extension.subjectAlternativeName, false, dnsName));
        Files.createDirectories(folder);
        write(folder.resolve(KeyFolder.KEY), "PRIVATE KEY", own.getPrivate().getEncoded(), "rw-------", drafts);
        write(folder.resolve(KeyFolder.AUTHORITY), "CERTIFICATE", certificate, "rw-r--r--", drafts);
        write(folder.resolve(KeyFolder.CERTIFICATE), "CERTIFICATE", issued, "rw-r--r--", drafts);
    }

    private X509v3CertificateBuilder draft(X500Name subject, PublicKey key, Instant from, Instant until)
            throws IOException {
        try {
            var ids = new JcaX509ExtensionUtils();
            return new JcaX509v3CertificateBuilder(
                            name, new BigInteger(127, random), Date.from(from), Date.from(until), subject, key)
                    .addExtension(Extension.subjectKeyIdentifier, false, ids.createSubjectKeyIdentifier(key))
                    .addExtension(
                            Extension.authorityKeyIdentifier,
                            false,
                            ids.createAuthorityKeyIdentifier(keys.getPublic()));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private byte[] signed(X509v3CertificateBuilder draft) throws IOException {
        try {
            return draft.build(new JcaContentSignerBuilder("SHA256withECDSA").build(keys.getPrivate()))
                    .getEncoded();
        } catch (OperatorCreationException e) {
            throw new IllegalStateException(e);
        }
    }

    private static KeyPair newKeys() {
        try {
            var generator = KeyPairGenerator.getInstance("EC");
            generator.initialize(new ECGenParameterSpec("secp256r1"));
            return generator.generateKeyPair();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private static void write(Path file, String label, byte[] der, String permissions, Map<Path, Path> drafts)
            throws IOException {
        String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
        // A temporary file is its owner's alone from the start, so a key is never readable, not even briefly.
        Path draft = Files.createTempFile(file.toAbsolutePath().resolveSibling(""), ".sonodrill-", "");
        drafts.put(draft, file);
        Files.writeString(
                draft, "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n", US_ASCII);
        if (KeyFolder.hasPermissions(draft)) {
            Files.setPosixFilePermissions(draft, PosixFilePermissions.fromString(permissions));
        }
    }
}
