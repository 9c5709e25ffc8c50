/** Draws cuts through a CT, with no display and no fonts. */
package org.sonodrill.planning.picture;
