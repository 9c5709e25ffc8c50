package org.sonodrill.anatomy;

import static java.lang.Math.cos;
import static java.lang.Math.sin;
import static java.lang.Math.toRadians;

import java.util.ArrayList;
import java.util.List;
import org.sonodrill.anatomy.Limb.End;
import org.sonodrill.geometry.Vec3;

/** Builds one vertebra from its parts. Coordinates are millimetres in its own frame: x right, y front and z up. */
final class Vertebra {
    /** A facet joint. Its normal points from the lower vertebra's process to the upper one's. */
    private record Joint(Vec3 centreMm, Vec3 normal, Vec3 backwards, Vec3 up, double sizeMm) {
        Vec3 point(double alongNormal, double alongBackwards, double alongUp) {
            return centreMm.plus(normal.times(alongNormal))
                    .plus(backwards.times(alongBackwards))
                    .plus(up.times(alongUp));
        }
    }

    private final Physique physique;
    private final int segment;
    private final Placement place;
    private final SeededRandom random;
    private final double wallY;
    private final double topZ;
    private final Joint leftJoint;
    private final Joint rightJoint;

    Vertebra(Physique physique, int segment, Placement place, SeededRandom random) {
        this.physique = physique;
        this.segment = segment;
        this.place = place;
        this.random = random;
        wallY = -size(Measure.BODY_DEPTH_MM) / 2;
        topZ = (size(Measure.BODY_HEIGHT_MM) - wedgeMm() / 2) / 2;
        leftJoint = upperJoint(Side.LEFT.sign());
        rightJoint = upperJoint(Side.RIGHT.sign());
    }

    /** Returns the parts of a vertebra whose lower articular processes reach for the joints of the one below. */
    List<Solid> partsAbove(Vertebra below) {
        List<Solid> parts = upperParts();
        addLowerProcess(parts, -1, below.leftJoint);
        addLowerProcess(parts, 1, below.rightJoint);
        return parts;
    }

    /** Returns the parts of a sacrum's upper end: a vertebra with wings, a closed roof and a crest. */
    List<Solid> partsAsSacrum() {
        List<Solid> parts = upperParts();
        double roofY = wallY - size(Measure.CANAL_DEPTH_MM) - 2;
        parts.add(new Limb(end(0, 0, -8, 44, 28), end(0, -3, -32, 36, 18), place.front()));
        parts.add(new Limb(end(0, roofY - 5, -8, 6, 12), end(0, roofY + 3, -36, 6, 10), place.front()));
        for (int sign = -1; sign <= 1; sign += 2) {
            parts.add(new Limb(end(sign * 20, -5, -2, 28, 26), end(sign * 42, -8, -3, 34, 28), place.up()));
            parts.add(new Limb(end(sign * 36, -12, -8, 28, 28), end(sign * 28, -12, -32, 24, 18), place.front()));
            Vec3 roofNormal = place.direction(-sign * 0.4, 1, 0);
            parts.add(
                    new Limb(end(sign * 13, roofY + 4, -4, 30, 6), end(sign * 11, roofY + 9, -36, 28, 6), roofNormal));
        }
        return parts;
    }

    /** Returns the start of the rib that hangs from this vertebra on one side. */
    List<Solid> rib(Side side) {
        int sign = side.sign();
        double x = size(Measure.BODY_WIDTH_MM) / 2 + 4;
        double drop = random.between(0.4, 0.8);
        End head = end(sign * x, wallY + 3, topZ - 8, 8, 10);
        End neck = end(sign * (x + 16), wallY - 12, topZ - 8 - 12 * drop, 6, 9);
        End angle = end(sign * (x + 32), wallY - 19, topZ - 8 - 28 * drop, 5.5, 11);
        End shaft = end(sign * (x + 48), wallY - 18, topZ - 8 - 46 * drop, 5, 10);
        return List.of(
                new Limb(head, neck, place.up()),
                new Limb(neck, angle, place.up()),
                new Limb(angle, shaft, place.up()));
    }

    private List<Solid> upperParts() {
        List<Solid> parts = new ArrayList<>();
        parts.add(new Body(
                place,
                size(Measure.BODY_WIDTH_MM),
                size(Measure.BODY_DEPTH_MM),
                size(Measure.BODY_HEIGHT_MM),
                wedgeMm(),
                random.between(2.5, 4) + 1.5 * physique.wear(),
                random.between(0.8, 2) + physique.wear()));
        addSpurs(parts);
        for (int sign = -1; sign <= 1; sign += 2) {
            Vec3 root = addPedicle(parts, sign);
            addLamina(parts, sign, root);
            addUpperProcess(parts, root, sign < 0 ? leftJoint : rightJoint);
            addTransverseProcess(parts, sign, root);
        }
        addSpinousProcess(parts);
        return parts;
    }

    /** Adds the lips of bone that grow from the front and sides of a worn body's rims. */
    private void addSpurs(List<Solid> parts) {
        for (int count = (int) (physique.wear() * random.between(0, 6)); count > 0; count--) {
            double angle = random.between(-1.6, 1.6);
            double x = sin(angle) * size(Measure.BODY_WIDTH_MM) / 2;
            double y = cos(angle) * size(Measure.BODY_DEPTH_MM) / 2;
            double z = (count % 2 == 0 ? 1 : -1) * size(Measure.BODY_HEIGHT_MM) / 2;
            double reach = random.between(1.05, 1.22);
            End tip = end(reach * x, reach * y, z, random.between(6, 14), 2.5);
            parts.add(new Limb(end(0.75 * x, 0.75 * y, 0.7 * z, 20, 7), tip, place.up()));
        }
    }

    /** Returns the pedicle's back end, from which the lamina and the processes spring. */
    private Vec3 addPedicle(List<Solid> parts, int sign) {
        double width = sided(Measure.PEDICLE_WIDTH_MM);
        double height = sided(Measure.PEDICLE_HEIGHT_MM);
        double angle = toRadians(sided(Measure.PEDICLE_ANGLE_DEG));
        double length = size(Measure.PEDICLE_LENGTH_MM);
        double x = (size(Measure.CANAL_WIDTH_MM) + width * cos(angle)) / 2;
        Vec3 isthmus = place.point(sign * x, wallY - 0.3 * length, topZ - 1.5 - height / 2);
        Vec3 forwards = place.direction(-sign * sin(angle), cos(angle), random.spread(0.04));
        Vec3 root = isthmus.minus(forwards.times(0.55 * length));
        // Low in the spine the oval leans, with its top towards the midline.
        Vec3 tall = place.direction(-sign * 0.7 * angle * angle, 0, 1);
        // The fillet between the two halves adds to the isthmus.
        End narrowest = new End(isthmus, width - Bone.FILLET_MM / 2, height - Bone.FILLET_MM / 2);
        parts.add(new Limb(narrowest, new End(isthmus.plus(forwards.times(11)), width + 3, height + 1.5), tall));
        parts.add(new Limb(narrowest, new End(root, Math.min(width + 1, 12), height), tall));
        return root;
    }

    private void addLamina(List<Solid> parts, int sign, Vec3 root) {
        double height = sided(Measure.LAMINA_HEIGHT_MM);
        double thickness = sided(Measure.LAMINA_THICKNESS_MM);
        End pars = new End(parsCentre(sign), thickness, 0.9 * height);
        End midline = end(sign * 1.5, archY() - thickness / 2, archZ(), thickness - 1, 0.95 * height);
        // Laminae overlap like roof tiles: the upper edge lies deeper than the lower.
        parts.add(new Limb(pars, midline, place.direction(-sign * 0.05, random.between(0.15, 0.4), 1)));
        parts.add(new Limb(new End(root, 8, 9), new End(parsCentre(sign), 8.5, thickness + 2), place.front()));
    }

    private void addUpperProcess(List<Solid> parts, Vec3 root, Joint joint) {
        double size = joint.sizeMm;
        double thickness = 6.5 + 2.5 * physique.wear() + random.spread(0.5);
        End base = new End(joint.point(-thickness / 2, 0, -0.25 * size), thickness, size);
        End top = new End(joint.point(-thickness / 2 + 0.5, 0, 0.2 * size), thickness - 1, 0.9 * size);
        parts.add(new Limb(new End(root, 8, 10), base, joint.backwards));
        parts.add(new Limb(base, top, joint.backwards));
        double knob = sided(Measure.MAMILLARY_SIZE_MM);
        Vec3 mamillary = joint.point(-thickness / 2 + random.spread(0.7), 0.45 * size, random.spread(1.2));
        End tail = new End(mamillary.minus(joint.up.times(4)), 0.8 * knob, 0.8 * knob);
        parts.add(new Limb(new End(mamillary, knob, knob), tail, joint.backwards));
        addJointSpurs(parts, joint, -thickness / 3);
    }

    private void addLowerProcess(List<Solid> parts, int sign, Joint joint) {
        double size = joint.sizeMm;
        double thickness = 7 + 2 * physique.wear() + random.spread(0.5);
        End shoulder = new End(joint.point(thickness / 2 - 0.3, 0, 0.2 * size), thickness, 0.9 * size);
        End tip = new End(joint.point(thickness / 2 - 0.8, 0.5, -0.25 * size), thickness - 1, 0.7 * size);
        parts.add(new Limb(new End(parsCentre(sign), 9, 10), shoulder, joint.backwards));
        parts.add(new Limb(shoulder, tip, joint.backwards));
        addJointSpurs(parts, joint, thickness / 3);
    }

    /** Adds the knobs that grow round the back of a worn joint, most of all low in the spine. */
    private void addJointSpurs(List<Solid> parts, Joint joint, double alongNormal) {
        for (int count = (int) (physique.wear() * random.between(0, 2 + 0.6 * segment)); count > 0; count--) {
            double angle = random.between(-1.7, 1.7);
            double reach = joint.sizeMm * random.between(0.4, 0.62);
            double knob = random.between(4, 7.5);
            Vec3 tip = joint.point(alongNormal + random.spread(1.5), reach * cos(angle), reach * sin(angle));
            parts.add(new Limb(new End(joint.point(alongNormal, 0, 0), 5, 8), new End(tip, knob, knob), joint.normal));
        }
    }

    private void addTransverseProcess(List<Solid> parts, int sign, Vec3 root) {
        double height = sided(Measure.TRANSVERSE_HEIGHT_MM);
        double sweep = toRadians(sided(Measure.TRANSVERSE_SWEEP_DEG));
        double rootX = Math.abs(root.minus(place.centreMm()).dot(place.right()));
        double reach = Math.max(4, sided(Measure.TRANSVERSE_SPAN_MM) / 2 - rootX - 3);
        double thickness = 0.2 * size(Measure.PEDICLE_WIDTH_MM) + random.between(2.4, 3.6);
        Vec3 base = root.plus(place.direction(0, 0.25 * size(Measure.PEDICLE_WIDTH_MM), -1));
        Vec3 tip = base.plus(place.direction(sign, -Math.tan(sweep), 0.05 + random.spread(0.13))
                .times(reach));
        Vec3 bend = base.towards(tip, 0.5).plus(place.direction(0, random.spread(1), random.spread(1.1)));
        End middle = new End(bend, thickness - 0.5, 0.85 * height);
        parts.add(new Limb(
                new End(base, thickness + random.between(3.5, 6), height + random.between(2, 5)), middle, place.up()));
        parts.add(new Limb(middle, new End(tip, thickness, height * random.between(0.45, 1.05)), place.up()));
        Vec3 accessory = root.plus(place.direction(sign * 5, -random.between(1, 4.5), -random.between(3, 6)));
        parts.add(new Limb(new End(root, 6, 6), new End(accessory, 3.5, 3.5), place.right()));
    }

    /** A thin blade that deepens towards its tip, and is thickest along its lower and back edges. */
    private void addSpinousProcess(List<Solid> parts) {
        double height = size(Measure.SPINOUS_HEIGHT_MM);
        double thickness = size(Measure.SPINOUS_THICKNESS_MM);
        double length = size(Measure.SPINOUS_LENGTH_MM) - 4;
        double drop = length * Math.tan(toRadians(size(Measure.SPINOUS_DROOP_DEG)));
        double x = length * random.spread(0.06);
        double y = archY() - length;
        double z = archZ() - drop;
        End base = end(0, archY() - 5, archZ() + 0.5, 0.3 * thickness + 3, 0.8 * size(Measure.LAMINA_HEIGHT_MM));
        End heel = end(x + random.spread(0.5), y + random.between(0, 6), z - height / 2 + 4, thickness, 8);
        End toe = end(x + random.spread(0.5), y + random.between(1, 9), z + height / 2 - 4, 0.65 * thickness, 8);
        parts.add(new Limb(base, end(0.7 * x, y + 7, z + 1.5, 0.6 * thickness, height), place.up()));
        End crown = end(x, y, z + random.spread(0.1 * height), 0.8 * thickness, 8);
        parts.add(new Limb(toe, crown, place.front()));
        parts.add(new Limb(crown, heel, place.front()));
        parts.add(new Limb(end(0, archY() - 7, archZ() - 4, 4, 6), heel, place.up()));
    }

    private Joint upperJoint(int sign) {
        double angle = toRadians(size(Measure.FACET_ANGLE_DEG) + random.spread(4));
        double y = wallY - size(Measure.PEDICLE_LENGTH_MM) - 4;
        return new Joint(
                place.point(sign * sided(Measure.FACET_SPAN_MM) / 2, y + random.spread(0.6), topZ + random.spread(0.8)),
                place.direction(-sign * cos(angle), -sin(angle), 0),
                place.direction(sign * sin(angle), -cos(angle), 0),
                place.up(),
                sided(Measure.FACET_SIZE_MM) * (1 + 0.3 * physique.wear() * random.between(0, 1)));
    }

    /** Returns the centre of the neck between the upper and the lower articular process. */
    private Vec3 parsCentre(int sign) {
        double x = 0.25 * size(Measure.CANAL_WIDTH_MM) + 0.19 * size(Measure.FACET_SPAN_MM);
        return place.point(sign * x, wallY - 0.75 * size(Measure.CANAL_DEPTH_MM) - 3, archZ() + 2);
    }

    private double archY() {
        return wallY + 1 - size(Measure.CANAL_DEPTH_MM) - 2;
    }

    private double archZ() {
        return topZ - 10 - size(Measure.LAMINA_HEIGHT_MM) / 2;
    }

    /** Bodies are lower in front at the top of the lumbar spine and taller in front at its foot. */
    private double wedgeMm() {
        return -2 + 0.22 * segment * segment;
    }

    private double size(Measure measure) {
        return physique.of(measure, segment);
    }

    /** Draws a value for one side, since no vertebra is symmetric. */
    private double sided(Measure measure) {
        return size(measure) * random.factor(0.4 * measure.deviation());
    }

    private End end(double x, double y, double z, double widthMm, double heightMm) {
        return new End(place.point(x, y, z), widthMm, heightMm);
    }
}
