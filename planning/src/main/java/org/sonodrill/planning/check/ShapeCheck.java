package org.sonodrill.planning.check;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sonodrill.anatomy.Level;
import org.sonodrill.anatomy.Side;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.Grid;
import org.sonodrill.imaging.Volume;
import org.sonodrill.planning.labels.BoneNames;
import org.sonodrill.planning.labels.Cavities;
import org.sonodrill.planning.labels.Components;
import org.sonodrill.planning.labels.LabelExtent;
import org.sonodrill.planning.labels.LabelRegion;
import org.sonodrill.planning.shape.Boxes;
import org.sonodrill.planning.shape.Direction;
import org.sonodrill.planning.shape.Lengths;

/** Checks that a label is one whole and solid vertebra, by its own shape and against its neighbours. It needs no CT. */
final class ShapeCheck {
    /** A sound label loses some of its inside to a narrow canal or the vein's channel; a threshold takes the marrow. */
    static final double MAX_HOLLOW_SHARE = 0.15;

    /** Halfway between one vertebra and two. */
    static final double MAX_VOLUME_RATIO = 1.5;

    /** A body that has collapsed flat still has its arch, which is nearly half of the bone. */
    private static final double MIN_VOLUME_RATIO = 0.4;

    /** Less than the cross-section of any pedicle that could take the drill. */
    private static final double MAX_SEAM_SQUARE_METRES = 20e-6;

    /** The lamina and the three processes of one side are a tenth of a vertebra, or more. */
    static final double MIN_ARCH_SHARE = 0.03;

    /** A pedicle's isthmus lies within this of its body. The facet joints, where neighbours do touch, lie behind. */
    private static final double PEDICLE_REACH = 0.006;

    /** Bodies touch halfway between their centres, where a disc has worn away. A pedicle leaves nearer its own. */
    private static final double MAX_SHARE_OF_THE_WAY = 0.35;

    private final Volume labels;
    private final SortedMap<Integer, LabelExtent> extents;
    private final Map<Integer, BoneShape> shapes = new TreeMap<>();
    private final int target;

    /** Takes VerSe labels that hold the level, and its neighbours if they are labelled. */
    ShapeCheck(Volume labels, Level level) {
        this.labels = labels;
        target = level.verseLabel();
        extents = LabelExtent.of(labels);
    }

    /** Returns why the label must not be planned on, with the size of the fault. */
    Optional<String> fault() {
        if (target == Level.S1.verseLabel()) {
            // The sacrum is several bodies under one value by nature.
            return hollow();
        }
        // The disc between two bodies would pass for a hollow, and a hollow label's thickest parts for bodies.
        boolean largest = !wholeNeighbours().isEmpty()
                && wholeNeighbours().stream().allMatch(other -> cubicMetres(other) < cubicMetres(target));
        return (largest ? merged().or(this::hollow) : hollow().or(this::merged)).or(this::split);
    }

    /** Returns what is odd, but does not move the target's cortex outwards. */
    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        double own = cubicMetres(target);
        List<Integer> whole = wholeNeighbours();
        for (int other : whole) {
            if (cubicMetres(other) > MAX_VOLUME_RATIO * own && shape(other).bodySpacingMetres() > 0) {
                warnings.add("The label of " + name(other) + " holds two bodies, so the levels may be miscounted."
                        + " Check that this is " + name(target) + ".");
            }
        }
        if (!whole.isEmpty()
                && !isCutShort(target)
                && whole.stream().allMatch(other -> own < MIN_VOLUME_RATIO * cubicMetres(other))) {
            warnings.add("The label of " + name(target) + " has only " + volumes() + ". Check that it is whole.");
        }
        return warnings;
    }

    private Optional<String> hollow() {
        double share = hollowShare();
        return share <= MAX_HOLLOW_SHARE
                ? Optional.empty()
                : Optional.of(String.format(
                        Locale.ROOT,
                        "the label of %s is hollow: it leaves out %.0f %% of the bone's inside, as a threshold on the"
                                + " CT does. Label the whole bone, with its marrow",
                        name(target),
                        100 * share));
    }

    double hollowShare() {
        return shape(target).hollowShare();
    }

    private Optional<String> merged() {
        double spacing = shape(target).bodySpacingMetres();
        if (spacing == 0 && volumeRatio() <= MAX_VOLUME_RATIO) {
            return Optional.empty();
        }
        return Optional.of("the label of " + name(target)
                + (spacing > 0
                        ? " holds two bodies, " + Lengths.mm(spacing) + " apart"
                        : " is too large for one vertebra")
                + ": it has " + volumes() + ". Give each vertebra its own label, and count the levels again");
    }

    private String volumes() {
        String beside = adjacent().stream()
                .map(other -> Lengths.ml(cubicMetres(other)) + " for " + name(other))
                .collect(Collectors.joining(" and "));
        return Lengths.ml(cubicMetres(target)) + (beside.isEmpty() ? "" : ", beside " + beside);
    }

    /** Compares with the largest whole neighbour. One alone may have collapsed, so with fewer than two it is 1. */
    double volumeRatio() {
        double own = cubicMetres(target);
        var others = wholeNeighbours().stream()
                .mapToDouble(this::cubicMetres)
                .filter(other -> other > MIN_VOLUME_RATIO * own)
                .summaryStatistics();
        return others.getCount() < 2 ? 1 : own / others.getMax();
    }

    private Optional<String> split() {
        return seams().filter(seam -> seam.squareMetres > MAX_SEAM_SQUARE_METRES)
                // Even half an arch is a fifth of a vertebra, so the label that took it is the larger.
                .filter(seam -> cubicMetres(seam.arch) > cubicMetres(seam.body))
                .filter(seam -> archShare(seam.body) < MIN_ARCH_SHARE)
                .findFirst()
                .map(seam -> String.format(
                        Locale.ROOT,
                        "the label of %1$s is split: its arch has the value of %2$s, and meets its body over %3$.0f mm2"
                                + " (%1$s has %4$s, and %2$s %5$s). Give the arch the value of its own body",
                        name(seam.body),
                        name(seam.arch),
                        seam.squareMetres * 1e6,
                        Lengths.ml(cubicMetres(seam.body)),
                        Lengths.ml(cubicMetres(seam.arch))));
    }

    /** Returns the share of the side that has less arch. With both in place, a seam is only a worn facet joint. */
    double archShare(int label) {
        return Math.min(shape(label).archShare(Side.LEFT), shape(label).archShare(Side.RIGHT));
    }

    /** Where one label goes on from the back of another's body, as that body's own pedicle should. */
    private record Seam(int body, int arch, double squareMetres) {}

    /** A voxel's face between the target and a neighbour. The area is a vector that points out of the target. */
    private record Face(Vec3 centre, Vec3 area) {}

    /** A bone that the image cuts short may have no body to measure from. */
    private Stream<Seam> seams() {
        return adjacent().stream()
                .filter(other -> !isCutShort(target) && !isCutShort(other))
                .flatMap(other -> {
                    List<Face> faces = facesAgainst(other);
                    return faces.isEmpty()
                            ? Stream.empty()
                            : Stream.of(seam(target, other, faces), seam(other, target, faces));
                });
    }

    private Seam seam(int body, int arch, List<Face> faces) {
        BoneShape own = shape(body);
        Vec3 way = shape(arch).bodyCentre().minus(own.bodyCentre());
        Vec3 backwards =
                Vec3.Y.times(body == target ? -1 : 1).across(way.unit()).unit();
        double area = faces.stream()
                .filter(face -> face.centre.minus(own.bodyCentre()).dot(way) < MAX_SHARE_OF_THE_WAY * way.dot(way))
                .filter(face -> own.distanceToBody(face.centre) < PEDICLE_REACH)
                .mapToDouble(face -> face.area.dot(backwards))
                .sum();
        return new Seam(body, arch, area);
    }

    private List<Face> facesAgainst(int other) {
        Grid grid = labels.grid();
        List<Vec3> steps = List.of(grid.stepI(), grid.stepJ(), grid.stepK());
        List<Face> faces = new ArrayList<>();
        Components.voxelsOf(labels, target, extent(target).box()).stream().forEach(offset -> {
            Vec3 centre = Boxes.centreOf(grid, offset);
            for (int n = 0; n < 6; n++) {
                Vec3 step = steps.get(n / 2).times(n % 2 == 0 ? 1 : -1);
                if (labels.nearest(centre.plus(step), 0) == other) {
                    faces.add(new Face(
                            centre.plus(step.times(0.5)), step.times(Boxes.voxelCubicMetres(grid) / step.dot(step))));
                }
            }
        });
        return faces;
    }

    /** Returns the labelled vertebra next above the target, and that next below. */
    private List<Integer> adjacent() {
        Comparator<Integer> downwards = Comparator.comparingDouble(BoneNames::placeOf);
        return Stream.concat(
                        neighbours().filter(other -> downwards.compare(other, target) < 0).max(downwards).stream(),
                        neighbours().filter(other -> downwards.compare(other, target) > 0).min(downwards).stream())
                .toList();
    }

    private List<Integer> wholeNeighbours() {
        return neighbours().filter(other -> !isCutShort(other)).toList();
    }

    private Stream<Integer> neighbours() {
        return extents.keySet().stream()
                .filter(other -> other != target && Level.ofVerseLabel(other).isPresent());
    }

    /** A sagittal slab takes only the tips of the processes, so it cuts nothing short. */
    private boolean isCutShort(int label) {
        return LabelRegion.cutEdges(extent(label).box(), labels.grid()).stream()
                .anyMatch(edge -> edge != Direction.LEFT && edge != Direction.RIGHT);
    }

    private BoneShape shape(int label) {
        return shapes.computeIfAbsent(
                label, unused -> new BoneShape(Cavities.of(labels, label).filled(), label));
    }

    private double cubicMetres(int label) {
        return extent(label).voxels() * Boxes.voxelCubicMetres(labels.grid());
    }

    private LabelExtent extent(int label) {
        return Objects.requireNonNull(extents.get(label));
    }

    private static String name(int label) {
        return BoneNames.nameOf(label);
    }
}
