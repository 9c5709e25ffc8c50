package org.sonodrill.release;

import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import javax.xml.xpath.XPathConstants;
import javax.xml.xpath.XPathExpressionException;
import javax.xml.xpath.XPathFactory;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;

/** The Maven modules of a compiled source tree, by artefact name. */
record Modules(Map<String, Artefact> byName) {
    /** These are built, but not shipped. */
    private static final Set<String> WITHOUT_API = Set.of("sonodrill-benchmarks", "sonodrill-release-checks");

    /** The dependencies are those of ours that a dependent can compile against. */
    record Artefact(List<String> dependencies, List<Path> classFiles) {}

    static Modules ofThisTree() {
        return of(Path.of(".."));
    }

    static Modules of(Path root) {
        Map<String, Artefact> byName = new TreeMap<>();
        for (String folder : select(root, "modules/module")) {
            Path module = root.resolve(folder);
            String name = select(module, "artifactId").get(0);
            byName.put(
                    name,
                    new Artefact(
                            select(
                                    module,
                                    "dependencies/dependency[groupId='org.sonodrill' and not(optional='true')"
                                            + " and (not(scope) or scope='compile')]/artifactId"),
                            WITHOUT_API.contains(name) ? List.of() : classFiles(module.resolve("target/classes"))));
        }
        return new Modules(byName);
    }

    /** Returns the artefacts that a dependency on this one brings, itself included. */
    Set<String> reachedFrom(String name) {
        Set<String> reached = new TreeSet<>(Set.of(name));
        byName.get(name).dependencies.forEach(dependency -> reached.addAll(reachedFrom(dependency)));
        return reached;
    }

    private static List<Path> classFiles(Path folder) {
        try (Stream<Path> files = Files.isDirectory(folder) ? Files.walk(folder) : Stream.empty()) {
            return files.filter(file -> file.toString().endsWith(".class"))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static List<String> select(Path module, String path) {
        try {
            String pom = Files.readString(module.resolve("pom.xml")).replaceFirst("<project[^>]*>", "<project>");
            var nodes = (NodeList) XPathFactory.newInstance()
                    .newXPath()
                    .evaluate("/project/" + path, new InputSource(new StringReader(pom)), XPathConstants.NODESET);
            List<String> texts = new ArrayList<>();
            for (int n = 0; n < nodes.getLength(); n++) {
                texts.add(nodes.item(n).getTextContent());
            }
            return texts;
        } catch (IOException | XPathExpressionException e) {
            throw new IllegalStateException(module + " has no readable pom.xml", e);
        }
    }
}
