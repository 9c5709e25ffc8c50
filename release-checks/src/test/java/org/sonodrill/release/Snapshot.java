package org.sonodrill.release;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.sonodrill.cli.Sonodrill;

/** Records a release's interfaces: {@code Snapshot BUILT_TREE FOLDER}, with that tree's jars first on the class path. */
public final class Snapshot {
    static final String API = "api.jar";
    static final String ARTEFACTS = "artefacts.txt";
    static final String PROTOS = "protos.txt";
    static final String COMMANDS = "commands.txt";

    private Snapshot() {}

    public static void main(String[] args) throws IOException, ReflectiveOperationException {
        Modules modules = Modules.of(Path.of(args[0]));
        Path folder = Files.createDirectories(Path.of(args[1]));
        JavaApi.write(modules, folder.resolve(API));
        Files.write(folder.resolve(ARTEFACTS), modules.byName().keySet());
        Files.write(folder.resolve(PROTOS), ProtoFacts.of(ProtoFacts.descriptors(modules)));
        Files.write(folder.resolve(COMMANDS), CommandFacts.of(Sonodrill.spec()));
    }
}
