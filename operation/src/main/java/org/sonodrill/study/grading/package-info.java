/** Grades a hole against the bone. */
@API(status = API.Status.INTERNAL)
package org.sonodrill.study.grading;

import org.apiguardian.api.API;
