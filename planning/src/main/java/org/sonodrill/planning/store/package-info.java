/** The stored form of a case. */
package org.sonodrill.planning.store;
