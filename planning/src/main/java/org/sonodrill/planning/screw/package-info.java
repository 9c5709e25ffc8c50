/** Finds the widest straight corridor through a pedicle, or checks a given one, and sizes the screw. */
package org.sonodrill.planning.screw;
