package org.sonodrill.cli;

import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.AccessTarget.CodeUnitAccessTarget;
import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchRule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.operation.RigOperation;
import org.sonodrill.simulator.bench.GroundTruth;

/** The walls between the modules. Each rule is held against the project, and against a small one that breaks it. */
class ArchitectureTest {
    private static final Pattern MODULE =
            Pattern.compile(".*?/((?:libs/|services/)?[^/]+)/target/(?:classes/|[^/]+\\.jar!).*");

    /** Everything else is the product, and may be on the path to a real arm. */
    private static final Set<String> LABORATORY = Set.of("simulator", "evaluation", "compat", "cli");

    private static final ArchRule NO_CYCLE =
            slices().matching("org.sonodrill.(**)").should().beFreeOfCycles();

    private static final JavaClasses ALL = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("org.sonodrill");

    private static JavaClasses broken;

    /** One class, named from below org.sonodrill. */
    private record Source(String module, String name, String members) {}

    @BeforeAll
    static void buildAProjectThatBreaksEveryRule(@TempDir Path root) throws IOException {
        String bench = "org.sonodrill.simulator.bench.";
        List<Source> sources = new ArrayList<>();
        sources.add(new Source("simulator", "simulator.Secret", ""));
        sources.add(new Source("evaluation", "evaluation.Relay", "org.sonodrill.simulator.Secret secret;"));
        sources.add(new Source("compat", "compat.Old", ""));
        sources.add(new Source(
                "operation", "operation.Start", "org.sonodrill.evaluation.Relay relay; org.sonodrill.compat.Old old;"));
        sources.add(new Source("services/registration", "registration.Fit", ""));
        sources.add(new Source("services/segmentation", "segmentation.Peek", "org.sonodrill.registration.Fit fit;"));
        sources.add(new Source("services/registration", "registration.Back", "org.sonodrill.segmentation.Peek peek;"));
        sources.add(new Source("libs/files", "registration.Stray", ""));
        sources.add(new Source("control", "control.Serving", "io.grpc.Server server;"));
        sources.add(new Source("simulator", "simulator.Client", "org.sonodrill.v1.ArmTarget target;"));
        sources.add(new Source(
                "evaluation",
                "evaluation.ByLambda",
                "void peek(" + bench + "Bench b) { b.afresh((t, drill, probe) -> {}); }"));
        sources.add(new Source(
                "evaluation",
                "evaluation.ByReference",
                "void see(long t, Object drill, Object probe) {} void peek() { new " + bench
                        + "Bench(null, null, 0, this::see); }"));
        sources.add(
                new Source("evaluation", "evaluation.ByField", bench + "GroundTruth truth = (t, drill, probe) -> {};"));
        build(sources, root);
        broken = new ClassFileImporter().importPath(root);
    }

    @Test
    void noModuleOfTheProductDependsOnTheLaboratory() {
        BiPredicate<JavaClass, JavaClass> wall =
                (from, to) -> !LABORATORY.contains(module(from)) && LABORATORY.contains(module(to));

        assertEquals(List.of(), crossings(ALL, wall));
        assertEquals(List.of("Start -> Old", "Start -> Relay"), crossings(broken, wall));
    }

    @Test
    void nothingThatARigsOperationReachesIsTheSimulators() {
        Set<String> reached = modulesReachedFrom(ALL.get(RigOperation.class));

        assertTrue(reached.containsAll(Set.of("services/robot-gateway", "control", "libs/fri")), reached.toString());
        assertTrue(Collections.disjoint(reached, LABORATORY), reached.toString());
        assertTrue(
                modulesReachedFrom(broken.get("org.sonodrill.operation.Start")).contains("simulator"));
    }

    /** The delegates are left out, as they keep the release's packages and so its cycles. */
    @Test
    void noPackageIsInACycle() {
        NO_CYCLE.check(ALL.that(DescribedPredicate.describe("are no delegates", type -> !isDelegate(type))));
        assertTrue(NO_CYCLE.evaluate(broken).hasViolation());
    }

    @Test
    void noPackageIsSplitOverTwoModules() {
        assertEquals(List.of(), splitPackages(ALL));
        assertEquals(List.of("org.sonodrill.registration"), splitPackages(broken));
    }

    @Test
    void nothingOfOursUsesADeprecatedDelegate() {
        BiPredicate<JavaClass, JavaClass> wall =
                (from, to) -> !module(from).equals("compat") && module(to).equals("compat");

        assertEquals(List.of(), crossings(ALL, wall));
        assertEquals(List.of("Start -> Old"), crossings(broken, wall));
    }

    @Test
    void noServiceOrLibraryDependsOnAService() {
        BiPredicate<JavaClass, JavaClass> wall = (from, to) -> module(to).startsWith("services/")
                && !module(from).equals(module(to))
                && !Set.of("operation", "evaluation", "compat", "cli").contains(module(from));

        assertEquals(List.of(), crossings(ALL, wall));
        assertEquals(List.of("Back -> Peek", "Peek -> Fit"), crossings(broken, wall));
    }

    @Test
    void controlHasNoServerInIt() {
        BiPredicate<JavaClass, JavaClass> wall = (from, to) -> module(from).equals("control")
                && to.getName()
                        .matches(
                                "(io\\.(grpc|micronaut|netty)|org\\.sonodrill\\.kit|com\\.sun\\.net)\\..*|.*Grpc\\b.*|java\\..*Socket.*");

        assertEquals(List.of(), crossings(ALL, wall));
        assertEquals(List.of("Serving -> Server"), crossings(broken, wall));
    }

    @Test
    void theSimulatorKnowsNothingOfTheServicesApi() {
        BiPredicate<JavaClass, JavaClass> wall = (from, to) ->
                module(from).equals("simulator") && to.getName().matches("(org\\.sonodrill\\.v1|io\\.grpc)\\..*");

        assertEquals(List.of(), crossings(ALL, wall));
        assertEquals(List.of("Client -> ArmTarget"), crossings(broken, wall));
    }

    @Test
    void onlyTheTruthLogIsToldTheTruth() {
        assertEquals(List.of("TruthLog"), toldTheTruth(ALL));
        assertEquals(List.of("ByField", "ByLambda", "ByReference"), toldTheTruth(broken));
    }

    /** A lambda has no class of its own, but it must be kept in or handed to something of the listener's type. */
    private static List<String> toldTheTruth(JavaClasses classes) {
        return classes.stream()
                .filter(type -> !module(type).equals("simulator"))
                .filter(type -> Stream.concat(
                                targets(type),
                                type.getCodeUnitAccessesFromSelf().stream()
                                        .map(access -> access.getTarget())
                                        .map(CodeUnitAccessTarget::getRawParameterTypes)
                                        .flatMap(List::stream))
                        .anyMatch(used -> used.isEquivalentTo(GroundTruth.class)))
                .map(JavaClass::getSimpleName)
                .sorted()
                .toList();
    }

    private static List<String> crossings(JavaClasses classes, BiPredicate<JavaClass, JavaClass> wall) {
        return classes.stream()
                .flatMap(from -> targets(from)
                        .filter(to -> wall.test(from, to))
                        .map(to -> from.getSimpleName() + " -> " + to.getSimpleName()))
                .distinct()
                .sorted()
                .toList();
    }

    private static Set<String> modulesReachedFrom(JavaClass start) {
        Set<JavaClass> reached = new HashSet<>(Set.of(start));
        for (Deque<JavaClass> open = new ArrayDeque<>(reached); !open.isEmpty(); ) {
            targets(open.pop())
                    .filter(to -> !module(to).isEmpty())
                    .filter(reached::add)
                    .forEach(open::push);
        }
        return reached.stream().map(ArchitectureTest::module).collect(Collectors.toSet());
    }

    private static List<String> splitPackages(JavaClasses classes) {
        Map<String, Set<String>> modules = classes.stream()
                .filter(type -> !isDelegate(type))
                .collect(Collectors.groupingBy(
                        JavaClass::getPackageName, Collectors.mapping(ArchitectureTest::module, Collectors.toSet())));
        return modules.keySet().stream()
                .filter(name -> modules.get(name).size() > 1)
                .sorted()
                .toList();
    }

    private static boolean isDelegate(JavaClass type) {
        return module(type).equals("compat") || type.isAnnotatedWith(Deprecated.class);
    }

    private static Stream<JavaClass> targets(JavaClass type) {
        return type.getDirectDependenciesFromSelf().stream()
                .map(Dependency::getTargetClass)
                .map(JavaClass::getBaseComponentType);
    }

    /** Returns the folder of the Maven module that holds a class, or nothing for other people's classes. */
    private static String module(JavaClass type) {
        if (!type.getPackageName().startsWith("org.sonodrill")) {
            return "";
        }
        String place = type.getSource().orElseThrow().getUri().toString();
        Matcher parts = MODULE.matcher(place);
        assertTrue(parts.matches(), () -> place + " is not from this build. Build the modules together, with -am.");
        return parts.group(1);
    }

    /** Compiles the classes together, and then lays them out as Maven would. */
    private static void build(List<Source> sources, Path root) throws IOException {
        List<String> arguments = new ArrayList<>(
                List.of("-proc:none", "-cp", System.getProperty("java.class.path"), "-d", root.toString()));
        for (Source source : sources) {
            String[] name = source.name.split("\\.", 2);
            String text =
                    "package org.sonodrill.%s; public class %s { %s }".formatted(name[0], name[1], source.members);
            arguments.add(
                    Files.writeString(root.resolve(name[1] + ".java"), text).toString());
        }
        assertEquals(0, ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)));
        for (Source source : sources) {
            String file = "org/sonodrill/" + source.name.replace('.', '/') + ".class";
            Path target = root.resolve(source.module).resolve("target/classes").resolve(file);
            Files.createDirectories(target.getParent());
            Files.move(root.resolve(file), target);
        }
    }
}
