package org.sonodrill.operation.rig;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.fri.Dialect;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.FrameTiming;
import org.sonodrill.hardware.ProbeHolder;
import org.sonodrill.hardware.ProbeKind;
import org.sonodrill.hardware.Timings;
import org.sonodrill.messages.Messages;
import org.sonodrill.openigtlink.Envelope;
import org.sonodrill.registration.SpeedMaps;
import org.sonodrill.v1.DeviceTiming;
import org.sonodrill.v1.RegistrationSetup;
import org.sonodrill.v1.TrackingSetup;

/** The devices of a bench, as a rig file describes them: where they are, what they send, and their calibrations. */
@API(status = API.Status.INTERNAL)
public final class Rig {
    static final Map<Dialect, String> DIALECTS =
            Map.of(Dialect.V1_15, "1.15", Dialect.V2_5, "2.5", Dialect.V2_7, "2.7");

    /** Returns the dialect of an FRI version, such as "2.5". */
    public static Optional<Dialect> dialectNamed(String version) {
        return DIALECTS.keySet().stream()
                .filter(dialect -> version.equals(DIALECTS.get(dialect)))
                .findFirst();
    }

    /** What the services usually add to the scanner's latency. */
    static final long SERVICES_MILLIS = Timings.SERVICES_LATENCY.toMillis();

    /** Admits a clock that counts from its own start instead of from 1970. */
    private static final double LARGEST_OFFSET_MILLIS = 4e12;

    /** So many times the rms error of a base, whose turn acts on the tool over about this lever. */
    private static final double BASE_ERRORS_ALLOWED = 2;

    private static final double BASE_LEVER_METRES = 0.6;

    private final Dialect dialect;
    private final InetSocketAddress scanner;
    private final InetSocketAddress tracker;
    private final RigArm<Frame.Drill> drill;
    private final RigArm<Frame.Probe> probe;
    private final KnownMounting<Frame.Drill> drillKnown;
    private final KnownMounting<Frame.Probe> probeKnown;
    private final RigCalibration calibration;
    private final FrameTiming timing;
    private final TrackingSetup tracking;
    private final ProbeKind probeKind;
    private final ProbeHolder probeHolder;
    private final double beamLateralMetres;
    private final double beamElevationMetres;
    private final OptionalDouble linkRadiusMetres;
    private final OptionalDouble phantomMetresPerSecond;

    // For the pre-flight check.
    final double latencyMillis;
    final Duration patience;
    private final double agreementMetres;
    private final double agreementRadians;
    private final boolean agreementIsGiven;

    /** Throws BadInputException, with every wrong value that the file holds. */
    public static Rig read(Path file) {
        return read(file, true);
    }

    /** Reads a file that may still lack matrices, which then stand as the identity. It is for calibrating only. */
    public static Rig readToCalibrate(Path file) {
        return read(file, false);
    }

    private static Rig read(Path file, boolean whole) {
        var entries = new Entries();
        var rig = new Rig(RigFile.read(file, entries), entries);
        if (whole) {
            rig.drillKnown.requireWhole("drill", entries);
            if (rig.probeHolder.isPassive()) {
                rig.probeKnown.requireTool(entries);
            } else {
                rig.probeKnown.requireWhole("probe", entries);
            }
        }
        entries.throwIfAny(file);
        return rig;
    }

    private Rig(RigFile file, Entries entries) {
        if (file.formatVersion() < 1 || file.formatVersion() > RigFile.FORMAT_VERSION) {
            entries.fault("format_version", "must be 1 to " + RigFile.FORMAT_VERSION + ".");
        }
        dialect = dialect(file.fri(), entries);
        RigFile.Scanner imaging = file.scanner();
        scanner = entries.address("scanner.address", imaging.address());
        latencyMillis = DeviceKeys.latencyMillis(
                entries.number("scanner.latency_ms", imaging.latencyMs(), 5, 265),
                imaging.stampLagMs(),
                file.tracker().leastLatencyMs());
        timing = FrameTiming.of(
                entries.number("scanner.rate_hz", imaging.rateHz(), 2.5, 20), latencyMillis + SERVICES_MILLIS);
        beamLateralMetres = entries.number("scanner.beam_lateral_sigma_mm", imaging.beamLateralSigmaMm(), 0, 3) / 1000;
        beamElevationMetres =
                entries.number("scanner.beam_elevation_sigma_mm", imaging.beamElevationSigmaMm(), 0, 3) / 1000;
        probeKind = probeKind(imaging.probe(), entries);
        tracker = entries.address("tracker.address", file.tracker().address());
        drillKnown = KnownMounting.of("drill", file.drill(), entries);
        probeKnown = KnownMounting.of("probe", file.probe(), entries);
        drill = RigArm.of("drill", file.drill(), drillKnown, entries);
        probeHolder = probeHolder(file, probeKind, entries);
        probe = probeHolder.isPassive()
                ? RigArm.passive(file.probe(), probeKnown, entries)
                : RigArm.of("probe", file.probe(), probeKnown, entries);
        calibration = new RigCalibration(file.calibration(), new ValuesInUse(file)::of, probeHolder, entries);
        if (drill.listen().equals(probe.listen())) {
            entries.fault("probe.fri_listen", "is the drill's too. Give each arm its own port.");
        }
        linkRadiusMetres = file.linkRadiusMm() == null
                ? OptionalDouble.empty()
                : OptionalDouble.of(entries.number("link_radius_mm", file.linkRadiusMm(), 0, 200) / 1000);
        Double speed = file.phantom() == null ? null : file.phantom().speedOfSound();
        phantomMetresPerSecond = speed == null
                ? OptionalDouble.empty()
                : OptionalDouble.of(entries.number(
                        "phantom.speed_of_sound_m_per_s",
                        speed,
                        SpeedMaps.MIN_METRES_PER_SECOND,
                        SpeedMaps.MAX_METRES_PER_SECOND));
        tracking = tracking(file, drill, probe, latencyMillis, entries);
        requireDistinctNames(tracking, entries);
        RigFile.Tolerances given =
                Objects.requireNonNullElse(file.preflight(), new RigFile.Tolerances(null, null, null));
        patience = Duration.ofNanos(nanos(1000 * entries.number("preflight.wait_s", given.waitS(), 30, 1, 600)));
        agreementIsGiven = given.positionMm() != null || given.angleDeg() != null;
        agreementMetres = entries.number("preflight.position_mm", given.positionMm(), 2, 0.1, 10) / 1000;
        agreementRadians = Math.toRadians(entries.number("preflight.angle_deg", given.angleDeg(), 1, 0.1, 5));
    }

    /** Says whether a tool's poses by its arm and by the tracker agree. Unless the file sets limits, the budget widens them. */
    boolean agree(Pose<Frame, Frame> one, Pose<Frame, Frame> other, ErrorBudget budget) {
        double factor = agreementIsGiven ? 0 : BASE_ERRORS_ALLOWED;
        double radians = factor * budget.get(ErrorBudget.Size.BASE_TURN_RMS);
        double metres = Math.hypot(factor * budget.get(ErrorBudget.Size.BASE_SHIFT_RMS), radians * BASE_LEVER_METRES);
        return one.origin().distanceTo(other.origin()) <= agreementMetres + metres
                && one.rotation().angleTo(other.rotation()) <= agreementRadians + radians;
    }

    private static Dialect dialect(String typed, Entries entries) {
        for (Dialect dialect : Dialect.values()) {
            if (typed.strip().replace(',', '.').equals(DIALECTS.get(dialect))) {
                return dialect;
            }
        }
        entries.fault("fri", "must be 1.15 (also for 1.11 to 1.16), 2.5 or 2.7 (sold as 3.0), but is '" + typed + "'.");
        return Dialect.V1_15;
    }

    private static ProbeKind probeKind(@Nullable String typed, Entries entries) {
        try {
            return ProbeKind.named(typed);
        } catch (IllegalArgumentException unknown) {
            entries.fault("scanner.probe", "is wrong: " + unknown.getMessage() + ".");
            return ProbeKind.MATRIX_3D;
        }
    }

    private static ProbeHolder probeHolder(RigFile file, ProbeKind probe, Entries entries) {
        if (file.drill().holder() != null) {
            entries.fault("drill.holder", "is for the probe alone. Leave it out.");
        }
        try {
            return ProbeHolder.named(file.probe().holder()).holding(probe);
        } catch (IllegalArgumentException wrong) {
            entries.fault("probe.holder", "is wrong: " + wrong.getMessage() + ".");
            return file.probe().friListen() == null ? ProbeHolder.PASSIVE : ProbeHolder.ARM;
        }
    }

    private static TrackingSetup tracking(
            RigFile file, RigArm<?> drill, RigArm<?> probe, double latencyMillis, Entries entries) {
        RigFile.Scanner scanner = file.scanner();
        RigFile.Tracker tracker = file.tracker();
        TrackingSetup.Builder setup = TrackingSetup.newBuilder()
                .setImageName(entries.name("scanner.image", scanner.image()))
                .setProbeMarkerName(probe.marker())
                .setDrillMarkerName(drill.marker())
                .setMarkerFromProbe(Messages.message(probe.mounting().markerFromTool()))
                .setMarkerFromDrill(Messages.message(drill.mounting().markerFromTool()))
                .setFrameBudgetNs(nanos(latencyMillis + SERVICES_MILLIS) + Timings.DEADLINE_MARGIN.toNanos())
                .setScannerTiming(
                        clock("scanner", scanner.clockOffsetMs(), scanner.leastLatencyMs(), latencyMillis, entries))
                .setTrackerTiming(clock("tracker", tracker.clockOffsetMs(), tracker.leastLatencyMs(), 100, entries))
                .setPoseRepeatNs(nanos(entries.number("tracker.pose_repeat_ms", tracker.poseRepeatMs(), 0, 0, 1000)));
        DeviceKeys.stampLag(scanner.stampLagMs(), setup, entries);
        DeviceKeys.orientation(scanner.orientation(), setup, entries);
        DeviceKeys.reference(tracker.reference(), setup, entries);
        DeviceKeys.truthMarker(tracker.truthMarker(), setup, entries);
        DeviceKeys.clock(
                "tracker", tracker.clock(), setup.getTrackerTimingBuilder(), setup.getTrackerTiming(), entries);
        DeviceKeys.clock(
                "scanner", scanner.clock(), setup.getScannerTimingBuilder(), setup.getTrackerTiming(), entries);
        RigFile.ForceSensor sensor = file.forceSensor();
        if (sensor != null) {
            setup.setForceName(entries.name("force_sensor.force", sensor.force()))
                    .setTorqueName(entries.name("force_sensor.torque", sensor.torque()))
                    .setForceTiming(
                            clock("force_sensor", sensor.clockOffsetMs(), sensor.leastLatencyMs(), 100, entries));
            DeviceKeys.clock(
                    "force_sensor", sensor.clock(), setup.getForceTimingBuilder(), setup.getTrackerTiming(), entries);
        }
        return setup.build();
    }

    private static DeviceTiming clock(
            String key, @Nullable Double offset, @Nullable Double least, double mostMillis, Entries entries) {
        if (offset != null && offset != 0 && least == null) {
            entries.fault(
                    key + ".clock_offset_ms",
                    "needs least_latency_ms beside it, so that a wrong offset cannot pass old data as fresh.");
        }
        return DeviceTiming.newBuilder()
                .setClockOffsetNs(nanos(entries.number(
                        key + ".clock_offset_ms", offset, 0, -LARGEST_OFFSET_MILLIS, LARGEST_OFFSET_MILLIS)))
                .setLeastLatencyNs(nanos(entries.number(key + ".least_latency_ms", least, 0, 0, mostMillis)))
                .build();
    }

    private static void requireDistinctNames(TrackingSetup setup, Entries entries) {
        Map<String, String> names = new LinkedHashMap<>();
        names.put("scanner.image", setup.getImageName());
        names.put("drill.marker", setup.getDrillMarkerName());
        names.put("probe.marker", setup.getProbeMarkerName());
        names.put("tracker.reference", setup.getReferenceMarkerName());
        names.put("tracker.truth_marker", setup.getTruthMarkerName());
        names.put("force_sensor.force", setup.getForceName());
        names.put("force_sensor.torque", setup.getTorqueName());
        Map<String, String> keys = new HashMap<>();
        names.forEach((key, name) -> {
            byte[] bytes = name.getBytes(UTF_8);
            String other = keys.put(new String(bytes, 0, Math.min(bytes.length, Envelope.NAME_BYTES), UTF_8), key);
            if (other != null && !name.isEmpty()) {
                entries.fault(
                        key, "must differ from '" + other + "' in its first 20 bytes, where OpenIGTLink cuts it.");
            }
        });
    }

    private static long nanos(double millis) {
        return Math.round(millis * 1e6);
    }

    public Dialect dialect() {
        return dialect;
    }

    public InetSocketAddress scanner() {
        return scanner;
    }

    public InetSocketAddress tracker() {
        return tracker;
    }

    public RigArm<Frame.Drill> drill() {
        return drill;
    }

    public RigArm<Frame.Probe> probe() {
        return probe;
    }

    public KnownMounting<Frame.Drill> drillKnown() {
        return drillKnown;
    }

    public KnownMounting<Frame.Probe> probeKnown() {
        return probeKnown;
    }

    public RigCalibration calibration() {
        return calibration;
    }

    public ProbeKind probeKind() {
        return probeKind;
    }

    public ProbeHolder probeHolder() {
        return probeHolder;
    }

    public FrameTiming timing() {
        return timing;
    }

    /** Returns how thick the arms are, if the file says. */
    public OptionalDouble linkRadiusMetres() {
        return linkRadiusMetres;
    }

    /** Returns the speed of sound in all of the phantom but its bone, if the file says. */
    public OptionalDouble phantomMetresPerSecond() {
        return phantomMetresPerSecond;
    }

    public TrackingSetup trackingSetup() {
        return tracking;
    }

    /** Returns a case's setup with this scanner's beam in it. */
    public RegistrationSetup withBeam(RegistrationSetup setup) {
        return setup.toBuilder()
                .setBeamLateralSigmaM(beamLateralMetres)
                .setBeamElevationSigmaM(beamElevationMetres)
                .build();
    }
}
