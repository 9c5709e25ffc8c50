/** Measures segmentation and registration. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.study.accuracy;

import org.apiguardian.api.API;
