package org.sonodrill.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchRule;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.sonodrill.estimator.Peeker;
import org.sonodrill.simulator.bench.GroundTruth;

/** The walls between the services, and between them and the simulator's truth. */
class ArchitectureTest {
    private static final List<String> SERVICES =
            List.of("tracking", "segmentation", "registration", "estimator", "robot");
    private static final List<String> ABOVE_SERVICES =
            List.of("simulator", "study", "operation", "evaluation", "planning", "cli");
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("org.sonodrill");

    /** Holds for the operator's page and the libraries too, so that there is no way round through one of them. */
    private static final ArchRule NO_WAY_TO_THE_TRUTH = noClasses()
            .that()
            .resideOutsideOfPackages(packages(ABOVE_SERVICES.stream()))
            .should()
            .dependOnClassesThat()
            .resideInAnyPackage(packages(ABOVE_SERVICES.stream()));

    @Test
    void noServiceOrLibraryCanReachTheSimulator() {
        NO_WAY_TO_THE_TRUTH.check(PRODUCT);
    }

    @Test
    void thatRuleCatchesAServiceThatPeeks() {
        JavaClasses cheat = new ClassFileImporter().importClasses(Peeker.class);

        assertTrue(NO_WAY_TO_THE_TRUTH.evaluate(cheat).hasViolation());
    }

    @Test
    void noServiceDependsOnAnother() {
        for (String service : SERVICES) {
            noClasses()
                    .that()
                    .resideOutsideOfPackages(packages(Stream.of(service, "study", "operation", "evaluation", "cli")))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packages(Stream.of(service)))
                    .check(PRODUCT);
        }
    }

    @Test
    void onlyTheJournalIsToldTheTruth() {
        classes()
                .that()
                .implement(GroundTruth.class)
                .should()
                .haveFullyQualifiedName("org.sonodrill.evaluation.run.TruthLog")
                .check(PRODUCT);
    }

    @Test
    void theSimulatorKnowsNothingOfTheServicesApi() {
        DescribedPredicate<JavaClass> api = JavaClass.Predicates.resideInAnyPackage("org.sonodrill.v1..", "io.grpc..");

        noClasses()
                .that()
                .resideInAPackage("org.sonodrill.simulator..")
                .should()
                .dependOnClassesThat(api)
                .check(PRODUCT);
    }

    private static String[] packages(Stream<String> names) {
        return names.map(name -> "org.sonodrill." + name + "..").toArray(String[]::new);
    }
}
