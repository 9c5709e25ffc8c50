/** What {@code grade} does: it finds a real hole or screw, in a post-operative CT or as measured, and grades it. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.operation.grade;

import org.apiguardian.api.API;
