package org.sonodrill.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;

/** One run of the command, in this process. */
public record Sonodrill(int exit, String out, String err) {
    public static Sonodrill run(Object... arguments) {
        var out = new StringWriter();
        var err = new StringWriter();
        int exit = Main.commandLine()
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .execute(Stream.of(arguments).map(Object::toString).toArray(String[]::new));
        return new Sonodrill(exit, out.toString(), err.toString());
    }

    public static CommandSpec spec() {
        return Main.commandLine().getCommandSpec();
    }

    public Sonodrill done() {
        assertEquals(0, exit, out + err);
        return this;
    }
}
