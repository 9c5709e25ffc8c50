/** Runs the service's core over a recording, and writes what it finds. */
package org.sonodrill.segmentation.offline;
