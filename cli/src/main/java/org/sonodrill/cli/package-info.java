/** The {@code sonodrill} command: parsing and printing. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.cli;

import org.apiguardian.api.API;
