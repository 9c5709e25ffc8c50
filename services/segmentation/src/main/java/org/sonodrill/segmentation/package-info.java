/** The segmentation service: from a volume to points on the bone. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.segmentation;

import org.apiguardian.api.API;
