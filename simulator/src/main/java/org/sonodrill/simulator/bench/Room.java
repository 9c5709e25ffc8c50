package org.sonodrill.simulator.bench;

import java.util.ArrayList;
import java.util.List;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Frame.Base;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Rotation;
import org.sonodrill.geometry.Vec3;

/** The operating room, +z up: the patient lies prone with their head towards +x, between the two arms. */
final class Room implements Frame {
    /** Arbitrary and oblique, so that mistaking the tracker's frame for any other one shows. */
    private static final Pose<Tracker, Room> TRACKER_FROM_ROOM =
            new Pose<>(Rotation.exp(new Vec3(1.1, -0.7, 1.9)), new Vec3(0.12, -0.25, -1.8));

    private static final Vec3 ENTRY = new Vec3(0, 0, 0.12);

    private static final double HALF_TABLE_METRES = 0.35;

    /** A steep screw needs its arm further out, or further along the table. */
    private static final List<Vec3> BASES = List.of(
            new Vec3(0, 0.62, 0),
            new Vec3(0, 0.75, 0),
            new Vec3(0, 0.88, 0),
            new Vec3(0.25, 0.62, 0),
            new Vec3(-0.25, 0.62, 0),
            new Vec3(0, 0.48, 0),
            new Vec3(0.25, 0.48, 0),
            new Vec3(-0.25, 0.48, 0));

    private final Pose<Room, Patient> roomFromPatient;
    private final double drillSide;

    Room(Scene scene) {
        this(scene.screw().entry(), scene.screw().direction());
    }

    /** Lays a point of the patient between the arms. The direction is that of the screw for which they stand. */
    Room(Vec3 entry, Vec3 direction) {
        Rotation prone = Rotation.ofAxes(Vec3.Y.times(-1), Vec3.Z.times(-1), Vec3.X);
        roomFromPatient = new Pose<>(prone, ENTRY.minus(prone.apply(entry)));
        drillSide = prone.apply(direction).y() < 0 ? 1 : -1;
    }

    /** Returns the patient's pose when breathing has lifted them by so much. */
    Pose<Tracker, Patient> trackerFromPatient(double liftMetres) {
        return TRACKER_FROM_ROOM.times(
                new Pose<>(roomFromPatient.rotation(), roomFromPatient.origin().plus(Vec3.Z.times(liftMetres))));
    }

    /**
     * Returns more places, for an arm that serves several screws: beside the table, on pedestals, and on a bridge over
     * it, from where both sides look alike.
     */
    List<Pose<Tracker, Base>> placesAround(Tool tool) {
        double side = tool == Tool.DRILL ? drillSide : -drillSide;
        List<Pose<Tracker, Base>> places = new ArrayList<>(placesFor(tool));
        for (double across : List.of(0.55, 0.42, 0.3, 0.15, 0.0)) {
            boolean onBridge = across < HALF_TABLE_METRES;
            for (double along : onBridge ? List.of(0.45, 0.5, 0.55, 0.6) : List.of(0.2, 0.4, 0.55)) {
                for (double up : onBridge ? List.of(0.25, 0.35) : List.of(0.0, 0.25)) {
                    places.add(facingPatient(new Vec3(-along, side * across, up)));
                    places.add(facingPatient(new Vec3(along, side * across, up)));
                }
            }
        }
        return places;
    }

    private static Pose<Tracker, Base> facingPatient(Vec3 at) {
        return TRACKER_FROM_ROOM.times(
                new Pose<Room, Base>(Rotation.exp(Vec3.Z.times(Math.atan2(-at.y(), -at.x()))), at));
    }

    /** Returns where an arm could stand, the usual place first. The drill's is on the side that the screw comes from. */
    List<Pose<Tracker, Base>> placesFor(Tool tool) {
        double side = tool == Tool.DRILL ? drillSide : -drillSide;
        Rotation facingPatient = Rotation.exp(Vec3.Z.times(-side * Math.PI / 2));
        return BASES.stream()
                .map(at -> TRACKER_FROM_ROOM.times(
                        new Pose<Room, Base>(facingPatient, new Vec3(at.x(), side * at.y(), at.z()))))
                .toList();
    }
}
