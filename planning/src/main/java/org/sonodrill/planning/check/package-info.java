/** Checks labels before anything is promised on them: their shape, their fit to the CT, and metal. */
package org.sonodrill.planning.check;
