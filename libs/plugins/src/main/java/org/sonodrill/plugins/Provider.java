package org.sonodrill.plugins;

import org.apiguardian.api.API;

/** A part that users choose by its name. Its class is public, and has a public constructor without arguments. */
@API(status = API.Status.STABLE)
public interface Provider {
    /** Returns the name on command lines and in files: lower-case letters, digits, dots and hyphens. */
    String name();
}
