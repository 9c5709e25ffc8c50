/** Recorded ultrasound, from any kind of file, as images whose rows go deeper. */
package org.sonodrill.formats.scan;
