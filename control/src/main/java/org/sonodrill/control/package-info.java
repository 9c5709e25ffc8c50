/** The interface that every controller implements, the default one too. docs/plugins.md shows how to write one. */
@API(status = API.Status.STABLE)
package org.sonodrill.control;

import org.apiguardian.api.API;
