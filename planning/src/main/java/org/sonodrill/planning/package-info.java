/** Cases and their planning. This package is the front door; those below it are internal. */
package org.sonodrill.planning;
