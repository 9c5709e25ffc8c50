package org.sonodrill.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.sonodrill.planning.CaseFiles;
import org.sonodrill.plugins.Plugins;
import org.sonodrill.plugins.PythonFile;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Finds a command's inputs in what was parsed, so that an option which is added later is protected too. */
final class GivenFiles {
    private GivenFiles() {}

    /** Returns every path on the command line but those of the options named. A case stands for its files. */
    static List<Path> except(CommandSpec command, String... outputOptions) {
        Set<String> outputs = Set.of(outputOptions);
        Stream<Path> given = command.commandLine().getParseResult().matchedArgs().stream()
                .filter(argument -> !(argument instanceof OptionSpec option && outputs.contains(option.longestName())))
                .map(argument -> argument.<Object>getValue())
                .<Object>flatMap(value -> value instanceof Collection<?> several ? several.stream() : Stream.of(value))
                .filter(Path.class::isInstance)
                .map(Path.class::cast);
        return Stream.of(
                        given.flatMap(GivenFiles::withCaseFiles),
                        Plugins.jars().stream(),
                        Plugins.pythonFiles().stream().map(PythonFile::path))
                .flatMap(paths -> paths)
                .toList();
    }

    private static Stream<Path> withCaseFiles(Path path) {
        Path marker = path.endsWith(CaseFiles.MARKER) ? path : path.resolve(CaseFiles.MARKER);
        return Files.isRegularFile(marker) ? CaseFiles.NAMES.stream().map(marker::resolveSibling) : Stream.of(path);
    }
}
