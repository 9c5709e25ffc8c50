/** Lays the ultrasound probe on the skin. */
package org.sonodrill.planning.probe;
