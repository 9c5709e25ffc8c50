/** KUKA's Fast Robot Interface. */
@API(status = API.Status.STABLE)
package org.sonodrill.fri;

import org.apiguardian.api.API;
