/** Decoders of the compressed grey frames that DICOM files hold. They know nothing of files or patients. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.formats.codec;

import org.apiguardian.api.API;
