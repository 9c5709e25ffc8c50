package org.sonodrill.planning.construct;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Function;

/** Works through a list on two threads. More would each hold a distance field of the whole spine. */
final class TwoAtATime {
    private TwoAtATime() {}

    static <T> void forEach(List<T> items, Consumer<T> work) {
        var unused = map(items, item -> {
            work.accept(item);
            return item;
        });
    }

    /** Returns the results in order, or throws what the first item to fail threw, once no work is left running. */
    static <T, R> List<R> map(List<T> items, Function<T, R> work) {
        if (items.size() < 2) {
            return items.stream().map(work).toList();
        }
        ExecutorService threads = Executors.newFixedThreadPool(2);
        try {
            List<CompletableFuture<R>> running = new ArrayList<>();
            items.forEach(item -> running.add(CompletableFuture.supplyAsync(() -> work.apply(item), threads)));
            running.forEach(one -> one.handle((result, failure) -> true).join());
            return running.stream().map(CompletableFuture::join).toList();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        } finally {
            threads.shutdown();
        }
    }
}
