package org.sonodrill.simulator.live;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.function.Consumer;

/** A thread with a short queue, which drops its oldest item rather than make the one producer wait. */
final class Worker<T> implements AutoCloseable {
    private final BlockingQueue<T> queue;
    private final Thread thread;

    Worker(String name, int capacity, Consumer<T> work) {
        var items = new ArrayBlockingQueue<T>(capacity);
        queue = items;
        thread = daemon(name, () -> {
            try {
                while (true) {
                    work.accept(items.take());
                }
            } catch (InterruptedException closed) {
                items.clear();
            }
        });
    }

    static Thread daemon(String name, Runnable task) {
        var thread = new Thread(task, name);
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    void offer(T item) {
        while (!queue.offer(item)) {
            queue.poll();
        }
    }

    @Override
    public void close() {
        thread.interrupt();
    }
}
