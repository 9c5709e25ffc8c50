package org.sonodrill.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;

/** Keeps out whoever lacks the token, and other sites that are open in the operator's browser. */
final class RequestGuard {
    /** DNS rebinding needs a name that its owner controls, so only numbers and localhost pass. */
    private static final Pattern HOST =
            Pattern.compile("(?i)(localhost|\\d{1,3}(\\.\\d{1,3}){3}|\\[[0-9a-f:.]+])(:\\d{1,5})?");

    private static final int TOKEN_BYTES = 24;

    private final String token;

    RequestGuard() {
        byte[] bytes = new byte[TOKEN_BYTES];
        new SecureRandom().nextBytes(bytes);
        token = Base64.getUrlEncoder().encodeToString(bytes);
    }

    String token() {
        return token;
    }

    static boolean hasOurHost(Headers request) {
        List<String> hosts = request.get("Host");
        return hosts != null && hosts.size() == 1 && HOST.matcher(hosts.get(0)).matches();
    }

    /** A browser always says where a request comes from. A program that is no browser needs only the token. */
    static boolean isCrossSite(Headers request) {
        String origin = request.getFirst("Origin");
        String site = request.getFirst("Sec-Fetch-Site");
        return (origin != null && !origin.equalsIgnoreCase("http://" + request.getFirst("Host")))
                || (site != null && !site.equals("same-origin"));
    }

    boolean hasToken(Headers request) {
        String given = request.getFirst("Authorization");
        return given != null && MessageDigest.isEqual(("Bearer " + token).getBytes(UTF_8), given.getBytes(UTF_8));
    }

    static void harden(Headers response) {
        response.set(
                "Content-Security-Policy",
                "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
                        + " base-uri 'none'; form-action 'none'; frame-ancestors 'none'");
        response.set("Cross-Origin-Opener-Policy", "same-origin");
        response.set("Cross-Origin-Resource-Policy", "same-origin");
        response.set("X-Content-Type-Options", "nosniff");
        response.set("Referrer-Policy", "same-origin");
        response.set("Cache-Control", "no-store");
    }
}
