package org.sonodrill.fri;

import static org.sonodrill.fri.Monitoring.JOINTS;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** The client's side of a session: which messages get an answer, and what it holds in each state. Never allocates. */
public final class Responder {
    private final Dialect dialect;
    private final CommandCodec codec;
    private final Command command = new Command();
    private int unanswered;

    public Responder(Dialect dialect) {
        this.dialect = dialect;
        this.codec = new CommandCodec(dialect);
    }

    /** Counts a valid message, and returns whether it must be answered. */
    public boolean isDue(Monitoring message) {
        if (message.state == SessionState.IDLE || ++unanswered < message.receiveMultiplier) {
            return false;
        }
        unanswered = 0;
        return true;
    }

    /** Adds these to every answer from now on, in place of any before. */
    public void attach(Attachments attachments) {
        command.attachments = attachments;
    }

    /** Writes an answer without a command. FRI has no other way for a client to make the controller end its motion. */
    public void decline(Monitoring message, ByteBuffer out) {
        command.hasPosition = false;
        command.hasTorque = false;
        write(message, out);
    }

    /**
     * Replaces the buffer's content with the answer. The position counts only in COMMANDING_ACTIVE, and the torque only
     * in torque mode. A mode that is not supported gets no command, so that the controller never starts it.
     */
    public void answer(Monitoring message, double[] position, double[] torque, ByteBuffer out) {
        if (!message.state.isCommanding()) {
            command.hasPosition = dialect == Dialect.V1_15;
            command.hasTorque = false;
            System.arraycopy(message.commandedPosition, 0, command.position, 0, JOINTS);
        } else {
            command.hasPosition = message.commandMode.isSupported();
            command.hasTorque = message.commandMode == CommandMode.TORQUE;
            if (message.state == SessionState.COMMANDING_WAIT) {
                System.arraycopy(message.ipoPosition, 0, command.position, 0, JOINTS);
                Arrays.fill(command.torque, 0);
            } else {
                System.arraycopy(position, 0, command.position, 0, JOINTS);
                System.arraycopy(torque, 0, command.torque, 0, JOINTS);
            }
        }
        write(message, out);
    }

    private void write(Monitoring message, ByteBuffer out) {
        command.reflectedSequence = message.sequence;
        codec.write(command, out);
        command.sequence++;
    }
}
