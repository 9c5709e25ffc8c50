package org.sonodrill.fri;

import static org.sonodrill.fri.Monitoring.JOINTS;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/**
 * Reads and writes the controller's messages without allocating; one thread owns it. Field I/O other than
 * {@link Monitoring#output}, requested transformations and Cartesian data are passed over and never written.
 */
public final class MonitoringCodec {
    private static final int IDENTIFIER = 0x245142;
    private static final List<SessionState> STATES = List.of(SessionState.values());
    private static final List<CommandMode> MODES = List.of(CommandMode.values());
    private static final int DRIVE_OFF = 0;
    private static final int DRIVE_ACTIVE = 2;
    private static final int JOINT_OVERLAY = 1;
    private static final int NANOS_PER_SECOND = 1_000_000_000;

    private final Dialect dialect;
    private final WireReader in = new WireReader();
    private final WireWriter out = new WireWriter();

    // What the message being read has shown. Whether it had to depends on its state, which may come later.
    private boolean hasRobotInfo;
    private boolean hasMeasurement;
    private boolean hasCommandedPosition;
    private boolean hasIpoPosition;

    public MonitoringCodec(Dialect dialect) {
        this.dialect = dialect;
    }

    /** Reads the buffer's remaining bytes and leaves it as it is. Unless the result is OK, the message is garbage. */
    public Decoding read(ByteBuffer datagram, Monitoring message) {
        clear(message);
        in.open(datagram, dialect);
        while (in.next()) {
            switch (in.field()) {
                case 1 -> readHeader(message);
                case 2 -> readRobotInfo(message);
                case 3 -> readMonitorData(message);
                case 4 -> readConnectionInfo(message);
                case 5 -> readIpoData(message);
                default -> in.skip();
            }
        }
        in.require(1);
        in.require(4);
        if (message.state != SessionState.IDLE) {
            in.check(hasRobotInfo && hasMeasurement && message.sendPeriodMillis > 0, Decoding.MISSING_FIELD);
            // The two unframed dialects differ in this field alone, and KUKA's clients accept each other's silently.
            if (dialect == Dialect.V1_15) {
                in.check(hasCommandedPosition, Decoding.PEER_SPEAKS_2_5);
            } else if (dialect == Dialect.V2_5) {
                in.check(!hasCommandedPosition, Decoding.PEER_SPEAKS_1_15);
            }
        }
        if (message.state.isCommanding() && message.commandMode != CommandMode.CARTESIAN_POSE) {
            in.check(hasIpoPosition, Decoding.MISSING_FIELD);
        }
        return in.result();
    }

    private void clear(Monitoring message) {
        hasRobotInfo = false;
        hasMeasurement = false;
        hasCommandedPosition = false;
        hasIpoPosition = false;
        message.sendPeriodMillis = 0;
        message.receiveMultiplier = 1;
        message.drivesActive = false;
        message.operationMode = 0;
        message.controlMode = 0;
        message.commandMode = CommandMode.NONE;
        message.trackingPerformance = 0;
        if (message.output != null) {
            message.output.clear();
        }
        Arrays.fill(message.measuredTorque, 0);
        Arrays.fill(message.commandedTorque, 0);
        Arrays.fill(message.externalTorque, 0);
    }

    private void readHeader(Monitoring message) {
        in.header(IDENTIFIER);
        message.sequence = in.sequence();
        message.reflectedSequence = in.reflectedSequence();
    }

    private void readRobotInfo(Monitoring message) {
        int drives = 0;
        boolean allActive = true;
        in.enter();
        while (in.next()) {
            switch (in.field()) {
                case 1 -> in.check(in.uint32() == JOINTS, Decoding.WRONG_JOINT_COUNT);
                case 2 -> message.safetyState = in.between(0, 3);
                case 5 -> {
                    if (in.isPacked()) {
                        in.enter();
                        for (; in.hasBytes(); drives++) {
                            allActive &= in.varint() == DRIVE_ACTIVE;
                        }
                        in.leave();
                    } else {
                        allActive &= in.uint32() == DRIVE_ACTIVE;
                        drives++;
                    }
                }
                case 6 -> message.operationMode = in.between(0, 2);
                case 7 -> message.controlMode = in.between(0, 3);
                default -> in.skip();
            }
        }
        hasRobotInfo = in.saw(2) && drives > 0;
        in.check(drives == 0 || drives == JOINTS, Decoding.WRONG_JOINT_COUNT);
        message.drivesActive = allActive && drives == JOINTS;
        in.leave();
    }

    private void readMonitorData(Monitoring message) {
        in.enter();
        while (in.next()) {
            switch (in.field()) {
                case 1 -> in.joints(message.measuredPosition, Wire.MAX_RADIANS);
                case 2 -> in.joints(message.measuredTorque, Wire.MAX_NEWTON_METRES);
                case 3 -> in.joints(message.commandedPosition, Wire.MAX_RADIANS);
                case 4 -> in.joints(message.commandedTorque, Wire.MAX_NEWTON_METRES);
                case 5 -> in.joints(message.externalTorque, Wire.MAX_NEWTON_METRES);
                case 8 -> BooleanOutput.read(in, message.output);
                case 9 -> skipTransformation();
                case 15 -> message.timeNanos = readTime();
                default -> in.skip();
            }
        }
        // Without the external torques, a force would read as none.
        hasMeasurement = in.saw(1) && in.saw(5) && in.saw(15);
        hasCommandedPosition = in.saw(3);
        in.leave();
    }

    private void skipTransformation() {
        in.enter();
        while (in.next()) {
            in.skip();
        }
        in.require(1);
        in.leave();
    }

    private long readTime() {
        long seconds = 0;
        int nanos = 0;
        in.enter();
        while (in.next()) {
            switch (in.field()) {
                case 1 -> seconds = Integer.toUnsignedLong(in.uint32());
                case 2 -> nanos = in.between(0, NANOS_PER_SECOND - 1);
                default -> in.skip();
            }
        }
        in.require(1);
        in.require(2);
        in.leave();
        return seconds * NANOS_PER_SECOND + nanos;
    }

    private void readConnectionInfo(Monitoring message) {
        in.enter();
        while (in.next()) {
            switch (in.field()) {
                case 1 -> message.state = STATES.get(in.between(0, STATES.size() - 1));
                case 2 -> message.quality = in.between(0, 3);
                case 3 -> message.sendPeriodMillis = in.between(0, 100);
                case 4 -> message.receiveMultiplier = Math.max(1, in.between(0, 1000));
                default -> in.skip();
            }
        }
        in.require(1);
        in.require(2);
        in.leave();
    }

    private void readIpoData(Monitoring message) {
        in.enter();
        while (in.next()) {
            switch (in.field()) {
                case 1 -> in.joints(message.ipoPosition, Wire.MAX_RADIANS);
                case 10 -> message.commandMode = MODES.get(in.between(0, MODES.size() - 1));
                case 12 -> message.trackingPerformance = in.real();
                default -> in.skip();
            }
        }
        hasIpoPosition = in.saw(1);
        in.leave();
    }

    /** Replaces the buffer's content with the message, ready to be read or sent. */
    public void write(Monitoring message, ByteBuffer datagram) {
        out.open(IDENTIFIER, message.sequence, message.reflectedSequence);

        int robotInfo = out.begin(2);
        out.uint32(1, JOINTS);
        out.uint32(2, message.safetyState);
        for (int i = 0; i < JOINTS; i++) {
            out.uint32(5, message.drivesActive ? DRIVE_ACTIVE : DRIVE_OFF);
        }
        out.uint32(6, message.operationMode);
        out.uint32(7, message.controlMode);
        out.end(robotInfo);

        int monitorData = out.begin(3);
        out.joints(1, message.measuredPosition);
        out.joints(2, message.measuredTorque);
        if (dialect == Dialect.V1_15) {
            out.joints(3, message.commandedPosition);
        }
        out.joints(4, message.commandedTorque);
        out.joints(5, message.externalTorque);
        if (message.output != null) {
            message.output.write(out, 8);
        }
        int time = out.begin(15);
        out.uint32(1, (int) (message.timeNanos / NANOS_PER_SECOND));
        out.uint32(2, (int) (message.timeNanos % NANOS_PER_SECOND));
        out.end(time);
        out.end(monitorData);

        int connectionInfo = out.begin(4);
        out.uint32(1, STATES.indexOf(message.state));
        out.uint32(2, message.quality);
        out.uint32(3, message.sendPeriodMillis);
        out.uint32(4, message.receiveMultiplier);
        out.end(connectionInfo);

        int ipoData = out.begin(5);
        if (message.state.isCommanding()) {
            out.joints(1, message.ipoPosition);
        }
        out.uint32(10, MODES.indexOf(message.commandMode));
        out.uint32(11, message.state.isCommanding() ? JOINT_OVERLAY : 0);
        out.real(12, message.trackingPerformance);
        out.end(ipoData);

        out.close(dialect, datagram);
    }
}
