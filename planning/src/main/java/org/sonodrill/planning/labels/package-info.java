/** Reads a patient's labels: which value is which vertebra, and which voxels belong to it. */
package org.sonodrill.planning.labels;
