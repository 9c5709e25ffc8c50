package org.sonodrill.release;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.sonodrill.cli.Sonodrill;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

class CommandLineTest {
    @Test
    void itHasOnlyGrown() throws IOException {
        Release.assertNone(breaks(Sonodrill.spec()));
    }

    @Test
    void aLostCommandIsFound() throws IOException {
        CommandSpec spec = Sonodrill.spec();
        spec.removeSubcommand("merge");

        assertEquals("lost: sonodrill merge", breaks(spec).get(0));
    }

    @Test
    void aLostOptionIsFound() throws IOException {
        CommandSpec spec = Sonodrill.spec();
        drill(spec).remove(drill(spec).findOption("--lockstep"));

        assertEquals(List.of("lost: sonodrill drill --lockstep stands alone"), breaks(spec));
    }

    @Test
    void aNewOptionMayNotBeRequired() throws IOException {
        CommandSpec spec = Sonodrill.spec();
        drill(spec).addOption(OptionSpec.builder("--may").type(String.class).build());
        drill(spec)
                .addOption(OptionSpec.builder("--must")
                        .type(String.class)
                        .required(true)
                        .build());

        assertEquals(List.of("new: sonodrill drill requires --must"), breaks(spec));
    }

    private static CommandSpec drill(CommandSpec spec) {
        return spec.subcommands().get("drill").getCommandSpec();
    }

    private static List<String> breaks(CommandSpec spec) throws IOException {
        return CommandFacts.breaks(
                Files.readAllLines(Release.FOLDER.resolve(Snapshot.COMMANDS)), CommandFacts.of(spec));
    }
}
