package org.sonodrill.fri;

import java.nio.ByteBuffer;

/** Reads and writes a client's answers in position and torque mode without allocating; one thread owns it. */
public final class CommandCodec {
    private static final int IDENTIFIER = 0x34001;

    private final Dialect dialect;
    private final WireReader in = new WireReader();
    private final WireWriter out = new WireWriter();

    public CommandCodec(Dialect dialect) {
        this.dialect = dialect;
    }

    /** Reads the buffer's remaining bytes and leaves it as it is. Unless the result is OK, the command is garbage. */
    public Decoding read(ByteBuffer datagram, Command command) {
        command.hasPosition = false;
        command.hasTorque = false;
        if (command.output != null) {
            command.output.clear();
        }
        in.open(datagram, dialect);
        while (in.next()) {
            switch (in.field()) {
                case 1 -> in.header(IDENTIFIER);
                case 2 -> readCommandData(command);
                default -> in.skip();
            }
        }
        in.require(1);
        command.sequence = in.sequence();
        command.reflectedSequence = in.reflectedSequence();
        return in.result();
    }

    private void readCommandData(Command command) {
        in.enter();
        while (in.next()) {
            switch (in.field()) {
                case 1 -> in.joints(command.position, Wire.MAX_RADIANS);
                case 3 -> in.joints(command.torque, Wire.MAX_NEWTON_METRES);
                case 5 -> BooleanOutput.read(in, command.output);
                default -> in.skip();
            }
        }
        command.hasPosition = in.saw(1);
        command.hasTorque = in.saw(3);
        in.leave();
    }

    /** Replaces the buffer's content with the command, ready to be read or sent. */
    public void write(Command command, ByteBuffer datagram) {
        out.open(IDENTIFIER, command.sequence, command.reflectedSequence);
        if (command.hasPosition || command.hasTorque || !command.attachments.isEmpty()) {
            int commandData = out.begin(2);
            if (command.hasPosition) {
                out.joints(1, command.position);
            }
            if (command.hasTorque) {
                out.joints(3, command.torque);
            }
            out.raw(command.attachments.frames);
            out.raw(command.attachments.outputs);
            out.end(commandData);
        }
        out.close(dialect, datagram);
    }
}
