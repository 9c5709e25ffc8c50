package org.sonodrill.simulator.bench;

import org.sonodrill.fri.CommandMode;

/** The command modes that a user can choose for the drill's arm. */
public enum ArmMode {
    TORQUE(CommandMode.TORQUE),
    POSITION(CommandMode.POSITION);

    private final CommandMode commandMode;

    ArmMode(CommandMode commandMode) {
        this.commandMode = commandMode;
    }

    public CommandMode commandMode() {
        return commandMode;
    }
}
