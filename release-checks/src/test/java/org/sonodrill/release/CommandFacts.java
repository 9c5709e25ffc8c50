package org.sonodrill.release;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;

/** What a script may rely on in the command line, one fact a line. */
final class CommandFacts {
    private static final String REQUIRES = " requires ";

    private CommandFacts() {}

    static Set<String> of(CommandSpec command) {
        Set<String> facts = new TreeSet<>();
        add(command.name(), command, facts);
        return facts;
    }

    /** Returns the facts that are lost, and what an old command newly requires. It may well require less. */
    static List<String> breaks(Collection<String> released, Set<String> now) {
        return Stream.concat(
                        released.stream()
                                .filter(fact -> !fact.contains(REQUIRES) && !now.contains(fact))
                                .map(fact -> "lost: " + fact),
                        now.stream()
                                .filter(fact -> fact.contains(REQUIRES) && !released.contains(fact))
                                .filter(fact -> released.contains(fact.substring(0, fact.indexOf(REQUIRES))))
                                .map(fact -> "new: " + fact))
                .toList();
    }

    private static void add(String path, CommandSpec command, Set<String> facts) {
        facts.add(path);
        command.options().forEach(option -> Stream.of(option.names()).forEach(name -> add(path, name, option, facts)));
        command.positionalParameters()
                .forEach(argument -> add(path, "argument-" + argument.index().min(), argument, facts));
        command.subcommands().forEach((name, child) -> add(path + " " + name, child.getCommandSpec(), facts));
    }

    private static void add(String path, String name, ArgSpec argument, Set<String> facts) {
        String subject = path + " " + name;
        if (argument.isOption() && argument.arity().min() == 0) {
            facts.add(subject + " stands alone");
        }
        if (argument.arity().max() > 0) {
            facts.add(subject + " takes a value");
        }
        if (argument.arity().max() > 1) {
            facts.add(subject + " takes several values");
        }
        if (argument.isMultiValue()) {
            facts.add(subject + " may be repeated");
        }
        if (argument.required() && argument.group() == null) {
            facts.add(path + REQUIRES + name);
        }
        if (argument.completionCandidates() != null) {
            argument.completionCandidates()
                    .forEach(value -> facts.add(subject + " takes " + value.toLowerCase(Locale.ROOT)));
        }
    }
}
