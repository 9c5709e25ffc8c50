/** A labelled vertebra's surface and its own axes. */
package org.sonodrill.planning.shape;
