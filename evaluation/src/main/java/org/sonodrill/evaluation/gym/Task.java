package org.sonodrill.evaluation.gym;

import org.sonodrill.v1.Batch;
import org.sonodrill.v1.Column;

/** Something to be done on one case, in any number of episodes at once. */
interface Task {
    /** Returns the columns of its tables, and its warnings. */
    Batch.Builder describe();

    Episode begin(long seed);

    static Column column(String name, double low, double high) {
        return Column.newBuilder()
                .setName(name)
                .setLow((float) low)
                .setHigh((float) high)
                .build();
    }

    static Column within(String name, double size) {
        return column(name, -size, size);
    }
}
