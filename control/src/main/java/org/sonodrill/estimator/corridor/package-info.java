/** The corridor controller: one risk for the whole operation, inside this patient's bone. docs/corridor.md derives it. */
package org.sonodrill.estimator.corridor;
