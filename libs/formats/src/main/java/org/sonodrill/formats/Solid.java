package org.sonodrill.formats;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.sonodrill.geometry.Vec3;

/**
 * Mends loose triangles into a closed surface that is wound one way: equal points are merged, repeated triangles
 * dropped, reversed ones turned, and each hole is capped with a fan from its centre.
 */
final class Solid {
    /** The merged points, and then the centres of the caps. */
    final List<Vec3> points = new ArrayList<>();

    /** Three indices of points for each triangle, the caps included. */
    final int[] corners;

    final int vertexCount;
    final int triangleCount;
    final int holes;

    /** The area of the caps over that of the file's own triangles. */
    final double holeShare;

    private record Face(int least, int middle, int greatest) {}

    Solid(List<Vec3> stored, int[] storedCorners) {
        triangleCount = storedCorners.length / 3;
        int[] own = distinctFaces(merge(stored, storedCorners));
        vertexCount = points.size();
        long[] edges = distinctEdges(own);
        windAlike(own, edges);
        int[] caps = caps(own, edges);
        holes = points.size() - vertexCount;
        holeShare = area(caps) / area(own);
        corners = IntStream.concat(IntStream.of(own), IntStream.of(caps)).toArray();
    }

    private int[] merge(List<Vec3> stored, int[] storedCorners) {
        Map<Vec3, Integer> indexOf = new HashMap<>();
        int[] merged = new int[storedCorners.length];
        for (int at = 0; at < merged.length; at++) {
            // Adding zero turns a negative zero into the positive one that it must equal.
            merged[at] = indexOf.computeIfAbsent(stored.get(storedCorners[at]).plus(Vec3.ZERO), point -> {
                points.add(point);
                return points.size() - 1;
            });
        }
        return merged;
    }

    private static int[] distinctFaces(int[] all) {
        Set<Face> seen = new HashSet<>();
        IntStream.Builder kept = IntStream.builder();
        for (int at = 0; at < all.length; at += 3) {
            int[] face = Arrays.copyOfRange(all, at, at + 3);
            Arrays.sort(face);
            if (face[0] != face[1] && face[1] != face[2] && seen.add(new Face(face[0], face[1], face[2]))) {
                kept.add(all[at]).add(all[at + 1]).add(all[at + 2]);
            }
        }
        return kept.build().toArray();
    }

    private static long[] distinctEdges(int[] faces) {
        long[] all = IntStream.range(0, faces.length)
                .mapToLong(at -> edge(faces, at))
                .sorted()
                .toArray();
        return IntStream.range(0, all.length)
                .filter(n -> n == 0 || all[n] != all[n - 1])
                .mapToLong(n -> all[n])
                .toArray();
    }

    /** Walks each patch across its two-sided edges, and turns the minority of its triangles. */
    private static void windAlike(int[] faces, long[] edges) {
        int[] edgeAt = new int[faces.length];
        int[] uses = new int[edges.length];
        int[] sides = new int[edges.length];
        for (int at = 0; at < faces.length; at++) {
            edgeAt[at] = Arrays.binarySearch(edges, edge(faces, at));
            uses[edgeAt[at]]++;
            sides[edgeAt[at]] ^= at;
        }
        int[] sense = new int[faces.length / 3];
        int[] queue = new int[sense.length];
        for (int seed = 0; seed < sense.length; seed++) {
            if (sense[seed] != 0) {
                continue;
            }
            sense[seed] = 1;
            queue[0] = seed;
            int size = 1;
            int votes = 0;
            for (int n = 0; n < size; n++) {
                int face = queue[n];
                votes += sense[face];
                for (int at = 3 * face; at < 3 * face + 3; at++) {
                    int other = sides[edgeAt[at]] ^ at;
                    if (uses[edgeAt[at]] == 2 && sense[other / 3] == 0) {
                        sense[other / 3] = faces[other] == faces[at] ? -sense[face] : sense[face];
                        queue[size++] = other / 3;
                    }
                }
            }
            for (int n = 0; n < size; n++) {
                if (sense[queue[n]] == (votes < 0 ? 1 : -1)) {
                    int first = faces[3 * queue[n]];
                    faces[3 * queue[n]] = faces[3 * queue[n] + 1];
                    faces[3 * queue[n] + 1] = first;
                }
            }
        }
    }

    /** In a closed surface, every edge is run along as often one way as the other. The rest are the rims of holes. */
    private int[] caps(int[] faces, long[] edges) {
        int[] excess = new int[edges.length];
        for (int at = 0; at < faces.length; at++) {
            excess[Arrays.binarySearch(edges, edge(faces, at))] += faces[at] < faces[next(at)] ? 1 : -1;
        }
        int[] open =
                IntStream.range(0, edges.length).filter(n -> excess[n] != 0).toArray();
        int[] parent = IntStream.range(0, points.size()).toArray();
        for (int n : open) {
            parent[root(parent, (int) (edges[n] >>> 32))] = root(parent, (int) edges[n]);
        }
        Map<Integer, List<Integer>> rims = new HashMap<>();
        for (int n : open) {
            rims.computeIfAbsent(root(parent, (int) edges[n]), root -> new ArrayList<>())
                    .add(n);
        }
        IntStream.Builder caps = IntStream.builder();
        for (List<Integer> rim : rims.values()) {
            Vec3 sum = Vec3.ZERO;
            for (int n : rim) {
                int from = (int) (edges[n] >>> 32);
                int to = (int) edges[n];
                sum = sum.plus(points.get(from)).plus(points.get(to));
                for (int copy = 0; copy < Math.abs(excess[n]); copy++) {
                    caps.add(excess[n] > 0 ? to : from)
                            .add(excess[n] > 0 ? from : to)
                            .add(points.size());
                }
            }
            points.add(sum.times(0.5 / rim.size()));
        }
        return caps.build().toArray();
    }

    private static int root(int[] parent, int point) {
        int at = point;
        while (parent[at] != at) {
            parent[at] = parent[parent[at]];
            at = parent[at];
        }
        return at;
    }

    private double area(int[] faces) {
        double sum = 0;
        for (int at = 0; at < faces.length; at += 3) {
            Vec3 a = points.get(faces[at]);
            sum += points.get(faces[at + 1])
                            .minus(a)
                            .cross(points.get(faces[at + 2]).minus(a))
                            .norm()
                    / 2;
        }
        return sum;
    }

    /** The edge from a corner to the next, the same in both directions. */
    private static long edge(int[] faces, int at) {
        return (long) Math.min(faces[at], faces[next(at)]) << 32 | Math.max(faces[at], faces[next(at)]);
    }

    private static int next(int at) {
        return at % 3 == 2 ? at - 2 : at + 1;
    }
}
