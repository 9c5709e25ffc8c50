package org.sonodrill.hardware;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.sonodrill.geometry.Vec3;

/**
 * The KUKA LBR arms. Lengths, speeds and links are those of lbr-stack's descriptions, in which an iiwa's links are a
 * Med's with one factor on their masses; torques are those of Drake's iiwa models. None comes from a calibrated arm.
 */
@API(status = INTERNAL)
public enum LbrModel {
    /** LBR iiwa 7 R800. */
    IIWA7(r800(1)),
    /** LBR iiwa 14 R820. */
    IIWA14(iiwa14()),
    /** LBR Med 7 R800. */
    MED7(r800(0.9639)),
    /** LBR Med 14 R820. */
    MED14(ArmSpec.LBR_MED_14);

    @SuppressWarnings("ImmutableEnumChecker") // An ArmSpec copies its list.
    private final ArmSpec spec;

    LbrModel(ArmSpec spec) {
        this.spec = spec;
    }

    /** Takes "iiwa7" and "iiwa 7" alike. */
    public static Optional<LbrModel> named(String name) {
        return Arrays.stream(values())
                .filter(model -> model.name().equalsIgnoreCase(name.replace(" ", "")))
                .findFirst();
    }

    public static String choices() {
        return Arrays.stream(values()).map(LbrModel::toString).collect(Collectors.joining(", "));
    }

    ArmSpec spec() {
        return spec;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }

    private static ArmSpec iiwa14() {
        ArmSpec med = ArmSpec.LBR_MED_14;
        return med.withJoints(IntStream.range(0, ArmSpec.JOINTS)
                .mapToObj(n -> {
                    ArmSpec.Joint joint = med.joint(n).heavierBy(0.9460);
                    return n > 0
                            ? joint
                            : new ArmSpec.Joint(new Vec3(0, 0, 0.1475), joint.axis(), 0, joint.drive(), joint.link());
                })
                .toList());
    }

    /** From A4 on the links have the R820's shapes. No rotors are published, so the R820's stand in for them. */
    private static ArmSpec r800(double massFactor) {
        ArmSpec r820 = ArmSpec.LBR_MED_14;
        Vec3[] offsets = {
            new Vec3(0, 0, 0.1475),
            new Vec3(0, -0.0105, 0.1925),
            new Vec3(0, 0.0105, 0.2075),
            new Vec3(0, 0.0105, 0.1925)
        };
        var odd = new Vec3(0.021383, 0.020403, 0.007563);
        ArmSpec.Body[] links = {
            new ArmSpec.Body(3.394011, new Vec3(0, -0.034819, 0.123299), odd, new Vec3(0, 0, 0.003797)),
            new ArmSpec.Body(
                    4.031991,
                    new Vec3(0, 0.039793, 0.086944),
                    new Vec3(0.031697, 0.03008, 0.009666),
                    new Vec3(0, 0, 0.005889)),
            new ArmSpec.Body(3.394011, new Vec3(0, 0.034819, 0.123299), odd, new Vec3(0, 0, -0.003797))
        };
        double[] degreesPerSecond = {98, 98, 100, 130, 140, 180, 180};
        double[] newtonMetres = {176, 176, 110, 110, 110, 40, 40};
        return r820.withJoints(IntStream.range(0, ArmSpec.JOINTS)
                .mapToObj(n -> {
                    ArmSpec.Joint like = r820.joint(n).heavierBy(0.92513);
                    return new ArmSpec.Joint(
                                    n < offsets.length ? offsets[n] : like.offsetMetres(),
                                    like.axis(),
                                    like.readyRadians(),
                                    new ArmSpec.Drive(
                                            like.drive().rangeRadians(),
                                            Math.toRadians(degreesPerSecond[n]),
                                            newtonMetres[n],
                                            like.drive().rotorInertia()),
                                    n < links.length ? links[n] : like.link())
                            .heavierBy(massFactor);
                })
                .toList());
    }
}
