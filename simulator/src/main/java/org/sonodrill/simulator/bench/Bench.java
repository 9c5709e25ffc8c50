package org.sonodrill.simulator.bench;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.files.BadInputException;
import org.sonodrill.fri.Dialect;
import org.sonodrill.geometry.Frame.Drill;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Frame.Tracker;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.hardware.DeviceNames;
import org.sonodrill.hardware.ErrorBudget;
import org.sonodrill.hardware.ErrorBudget.Size;
import org.sonodrill.hardware.ProbeKind;
import org.sonodrill.simulator.fault.Fault;
import org.sonodrill.simulator.fault.FaultSchedule;
import org.sonodrill.simulator.patient.Bit;
import org.sonodrill.simulator.patient.Breathing;
import org.sonodrill.simulator.patient.Hole;
import org.sonodrill.simulator.patient.Load;
import org.sonodrill.simulator.patient.LoadedVertebra;
import org.sonodrill.simulator.ultrasound.ScannerSettings;
import org.sonodrill.simulator.ultrasound.Shaft;
import org.sonodrill.simulator.ultrasound.View;
import org.sonodrill.simulator.world.SteadyErrors;

/**
 * A breathing patient, two arms, a scanner, a tracker and a force sensor. It has no threads, sockets or clock: one
 * thread ticks it, and what it does depends only on its seed and on the datagrams that it is handed.
 */
public final class Bench {
    public static final String IMAGE_NAME = DeviceNames.IMAGE;
    public static final String FORCE_NAME = DeviceNames.FORCE;
    public static final String TORQUE_NAME = DeviceNames.TORQUE;

    public static final Duration TICK = Duration.ofMillis(1);
    public static final int TICKS_PER_DATAGRAM = 5;
    private static final double TICK_SECONDS = 0.001;
    private static final int TICKS_PER_SECOND = 1000;
    private static final int TRACKER_HERTZ = 60;
    private static final int TICKS_PER_FORCE = 10;

    /** The faults' seconds count from when the drill has moved this far, which every way of running it shows alike. */
    private static final double UNDER_WAY_METRES = 0.001;

    private final Scene scene;
    private final BenchSettings settings;
    private final long seed;
    private final Room room;
    private final Breathing breathing;
    private final TablePatient patient;
    private final Hole hole;
    private final Bit bit;
    private final LoadedVertebra vertebra;
    private final boolean drillShows;
    private final Sensors sensors;
    private final Acquisition acquisition;
    private final Site site;
    private final long ticksBefore;
    private final Pose<Patient, Probe> pressedProbe;
    private final HeldTool<Drill> drill;
    private final HeldTool<Probe> probe;
    private final @Nullable PassiveProbe passive;
    private final GroundTruth truth;
    private final ByteBuffer datagram = ByteBuffer.allocate(Dialect.MAX_DATAGRAM_BYTES);
    private final FaultSchedule faults;
    private final PhysicalFaults physicalFaults;
    private final Vec3 startInTracker;
    private SkinContact skin;
    private @Nullable Workshop workshop;
    private @Nullable HandGuiding handGuiding;
    private long ticks;

    /** Throws BadInputException if the tools cannot be put where the scene wants them. */
    public Bench(Scene scene, BenchSettings settings, long seed, GroundTruth truth) {
        this(scene, settings, seed, truth, new LoneSite(scene), null);
    }

    /** Makes the bench for one of a patient's scenes. The seed is the patient's. */
    @API(status = API.Status.INTERNAL)
    public Bench(Scene scene, BenchSettings settings, long seed, GroundTruth truth, SharedBench shared) {
        this(scene, settings, seed, truth, shared, shared.preparedFor(scene));
    }

    private Bench(
            Scene scene,
            BenchSettings settings,
            long seed,
            GroundTruth truth,
            Site site,
            @Nullable TablePatient prepared) {
        this.site = site;
        ticksBefore = site.elapsedTicks();
        this.scene = scene;
        this.settings = settings;
        this.seed = seed;
        this.truth = truth;
        // Each part has its own stream, so that every controller meets the same patient and the same noise.
        var ofPatient = new SplittableRandom(seed);
        SplittableRandom random = site.noise(seed, ofPatient);
        ErrorBudget budget = settings.world().budget();
        var errors = new SteadyErrors(budget, seed);
        double indentationMetres = Placing.indentationMetres(scene, errors.indentationMetres());
        Scene pressed = scene.pressedIn(indentationMetres);
        Placing placing = Placing.draw(pressed, random.split());
        breathing = settings.breathing().apply(ofPatient.nextLong());
        long holeSeed = random.nextLong();
        long patientSeed = ofPatient.nextLong();
        patient = prepared != null ? prepared : TablePatient.draw(pressed, settings, errors, patientSeed);
        hole = new Hole(patient.anatomy(), budget.get(Size.SKID), scene.bitRadiusMetres(), holeSeed);
        bit = new Bit(budget.get(Size.BEND_PER_NEWTON));
        vertebra = new LoadedVertebra(
                patient.centroid(), budget.get(Size.SINK_PER_NEWTON), budget.get(Size.TURN_PER_NEWTON_METRE));
        drillShows = budget.get(Size.DRILL_SHOWS) > 0;
        faults = new FaultSchedule(settings.faults());
        sensors = new Sensors(random.split(), faults, errors.trackerBiasMetres());
        SplittableRandom frameSeeds = random.split();
        physicalFaults = new PhysicalFaults(settings.faults(), faults, random);

        room = site.room();
        drill = site.drill(placing.patientFromDrill(), settings, errors.drill());
        probe = site.probe(placing.patientFromProbe(), settings, errors.probe());
        pressedProbe = pressed.plannedPatientFromProbe();
        skin = new SkinContact(scene, site.isPlacedByHand() ? placing.patientFromProbe() : probeInPatient());
        passive = scene.holder().isPassive()
                ? new PassiveProbe(pressed, indentationMetres, placing, room.trackerFromPatient(0), seed)
                : null;
        startInTracker = drill.trackerFromTool().origin();
        acquisition = new Acquisition(
                patient,
                sensors,
                faults,
                frameSeeds,
                settings.timing(),
                errors.scannerLateMillis(),
                probe.trackerFromTool());
        truth.drawn(new Drawn(
                settings.world(),
                errors,
                patient.anatomy(),
                indentationMetres,
                sensors.biasAt(drill.trackerFromMarker().origin()),
                sensors.biasAt(probe.trackerFromMarker().origin())));
    }

    /** Returns this bench as it was before its first tick, which is quicker than making it anew. */
    public Bench afresh(GroundTruth otherTruth) {
        return afresh(otherTruth, settings.faults());
    }

    /** As the other {@code afresh}, with other faults. */
    public Bench afresh(GroundTruth otherTruth, List<Fault> otherFaults) {
        return new Bench(scene, settings.withFaults(otherFaults), seed, otherTruth, site, patient);
    }

    /** Has the probe, which lies over another scene, find this one's skin once it has left that. Call it before the first tick. */
    @API(status = API.Status.INTERNAL)
    public void expectTransfer() {
        skin = SkinContact.transferring(probeInPatient(), pressedProbe);
    }

    private Pose<Patient, Probe> probeInPatient() {
        return room.trackerFromPatient(0).inverse().times(probe.trackerFromTool());
    }

    double[] joints(Tool tool) {
        return held(tool).arm().joints();
    }

    long elapsedTicks() {
        return ticksBefore + ticks;
    }

    @Nullable
    TablePatient patientOf(Scene other) {
        return other.screw().equals(scene.screw()) ? patient : null;
    }

    /** Makes the tracker report a marker on the target vertebra too. Call it before the first tick. */
    public void showTruthMarker() {
        sensors.showTruthMarker(seed);
    }

    /** Takes the patient off the table, so that the bench can be calibrated. Call it before the first tick. */
    @API(status = API.Status.INTERNAL)
    public Workshop openWorkshop() {
        if (scene.probe() != ProbeKind.MATRIX_3D) {
            throw new BadInputException("the simulated water tank is for the flat 3D probe. Use a case that has it.");
        }
        ScannerSettings scanner = TablePatient.trueScanner(
                settings, new SteadyErrors(settings.world().budget(), seed));
        truth.mounted(drill.truly(), probe.truly(), scanner.chain());
        workshop = new Workshop(drill, probe, patient.scanner().grid(), scanner, seed);
        return workshop;
    }

    /** Lifts both tools off the patient, so that the arms must bring them back. Call it before the first tick. */
    @API(status = API.Status.INTERNAL)
    public HandGuiding liftTools() {
        handGuiding = new HandGuiding(drill, probe, room.trackerFromPatient(0), seed);
        return handGuiding;
    }

    /** Returns the person with the probe, if no arm holds it. */
    @API(status = API.Status.INTERNAL)
    public Optional<PassiveProbe> passiveProbe() {
        return Optional.ofNullable(passive);
    }

    public Timing timing() {
        return settings.timing();
    }

    /** Returns the faults' schedule, for those that the bench itself cannot bring about. */
    public FaultSchedule faults() {
        return faults;
    }

    public Mounting<Drill> drillMounting() {
        return drill.calibrated();
    }

    public Mounting<Probe> probeMounting() {
        return probe.calibrated();
    }

    /** Renders a volume that nobody sees, so that the JVM has compiled the scanner before it must keep time. */
    public void warmUp() {
        var unused = patient.scanner().render(scene.plannedPatientFromProbe(), 0);
    }

    /** Simulates the {@link #TICK} that ends at the given instant. */
    public void tick(long nowNanos, Ports ports) {
        if (ticks++ == 0) {
            site.onFirstTick(this);
        }
        if (workshop != null) {
            tick(workshop, nowNanos, ports);
            return;
        }
        if (handGuiding != null) {
            handGuiding.act(trackerFromResting(nowNanos));
        }
        // The spine's frame is that of the neighbours and the soft tissue, in which the target may have turned.
        Pose<Patient, Tracker> spineFromTracker =
                trackerFromResting(nowNanos).times(vertebra.restingFromSpine()).inverse();
        Pose<Patient, Patient> spineFromTarget = vertebra.spineFromTarget();
        Pose<Patient, Tracker> patientFromTracker = spineFromTarget.inverse().times(spineFromTracker);
        Load onDrill = physicalFaults.withSpike(cut(patientFromTracker.times(drill.trackerFromTool())), nowNanos);
        physicalFaults.disturb(drill, probe, nowNanos);
        Load onFlange = drill.step(TICK_SECONDS, onDrill);
        Load onProbe = skin.on(spineFromTracker.times(probe.trackerFromTool()));
        if (passive == null) {
            probe.step(TICK_SECONDS, onProbe);
        } else {
            probe.holdAt(passive.step(TICK_SECONDS, spineFromTracker.inverse()));
        }

        if (areMarkersDue()) {
            sensors.sampleMarker(Tool.DRILL, drill.trackerFromMarker(), nowNanos);
            sensors.sampleMarker(Tool.PROBE, probe.trackerFromMarker(), nowNanos);
            sensors.sampleTruthMarker(patientFromTracker, scene.screw().entry(), nowNanos);
        }
        sensors.deliver(nowNanos, ports::reading);
        if (ticks % TICKS_PER_FORCE == 0 || ticks == 1) {
            sensors.sampleWrench(onFlange, nowNanos, ports::reading);
            Pose<Patient, Probe> patientFromProbe = patientFromTracker.times(probe.trackerFromTool());
            Pose<Tracker, Drill> trackerFromDrill = drill.trackerFromTool();
            truth.at(nowNanos, patientFromTracker.times(trackerFromTip()), patientFromProbe);
            truth.inRoom(trackerFromDrill);
            if (trackerFromDrill.origin().distanceTo(startInTracker) > UNDER_WAY_METRES) {
                faults.begin(nowNanos);
                passiveProbe().ifPresent(PassiveProbe::onDrillUnderWay);
            }
        }
        acquisition.tick(ticks, () -> expose(spineFromTracker, spineFromTarget, nowNanos), ports);
        sendDatagrams(nowNanos, ports);
    }

    private void tick(Workshop open, long nowNanos, Ports ports) {
        Load onFlange = open.step(TICK_SECONDS);
        if (areMarkersDue()) {
            sensors.sampleMarker(Tool.DRILL, open.trackerFromDrillMarker(), nowNanos);
            sensors.sampleMarker(Tool.PROBE, probe.trackerFromMarker(), nowNanos);
        }
        sensors.deliver(nowNanos, ports::reading);
        if (ticks % TICKS_PER_FORCE == 0) {
            sensors.sampleWrench(onFlange, nowNanos, ports::reading);
        }
        acquisition.tick(ticks, () -> acquisition.ofTank(open, nowNanos), ports);
        sendDatagrams(nowNanos, ports);
    }

    private boolean areMarkersDue() {
        return ticks * TRACKER_HERTZ % TICKS_PER_SECOND < TRACKER_HERTZ;
    }

    private void sendDatagrams(long nowNanos, Ports ports) {
        if (ticks % TICKS_PER_DATAGRAM == 0) {
            for (Tool tool : Tool.values()) {
                if ((tool == Tool.DRILL || passive == null) && held(tool).arm().writeMonitoring(datagram, nowNanos)) {
                    ports.monitoring(tool, datagram);
                }
            }
        }
    }

    /** Cuts for a tick, lets the bit and the vertebra give way, and returns the load in the drill's axes. */
    private Load cut(Pose<Patient, Drill> patientFromDrill) {
        Pose<Patient, Drill> patientFromTip = patientFromDrill.times(bit.straightFromBent());
        Load inPatient = hole.cut(patientFromTip, TICK_SECONDS, drill.arm().motorShare());
        Load inDrill = inPatient.turnedBy(patientFromDrill.rotation().inverse());
        vertebra.bear(inPatient, patientFromTip.origin(), TICK_SECONDS);
        bit.bear(inDrill, TICK_SECONDS);
        return inDrill;
    }

    private Pose<Tracker, Drill> trackerFromTip() {
        return drill.trackerFromTool().times(bit.straightFromBent());
    }

    private Pose<Tracker, Patient> trackerFromResting(long nowNanos) {
        double liftMetres = breathing.liftMetres((double) elapsedTicks() * TICK_SECONDS);
        Pose<Tracker, Patient> lying = room.trackerFromPatient(liftMetres).times(patient.swayAt(liftMetres));
        return physicalFaults.afterJumps(lying, nowNanos);
    }

    private Exposure expose(
            Pose<Patient, Tracker> spineFromTracker, Pose<Patient, Patient> spineFromTarget, long nowNanos) {
        Pose<Patient, Probe> spineFromProbe = spineFromTracker.times(probe.trackerFromTool());
        if (skin.isInTheAir(spineFromProbe)) {
            return acquisition.ofAir(nowNanos);
        }
        var view = new View(spineFromProbe, spineFromTarget, drillShows ? shaft() : null);
        return acquisition.ofPatient(view, probe.trackerFromTool(), nowNanos);
    }

    private Shaft shaft() {
        Pose<Probe, Drill> probeFromTip = probe.trackerFromTool().inverse().times(trackerFromTip());
        return new Shaft(probeFromTip.origin(), probeFromTip.rotate(Vec3.X).times(-1), scene.bitRadiusMetres());
    }

    /** Hands an arm's controller an FRI datagram. */
    public void command(Tool arm, ByteBuffer reply, long nowNanos) {
        held(arm).arm().acceptCommand(reply, nowNanos);
        if (passive != null) {
            passive.onArmAnswered();
        }
    }

    private HeldTool<?> held(Tool tool) {
        return tool == Tool.DRILL ? drill : probe;
    }
}
