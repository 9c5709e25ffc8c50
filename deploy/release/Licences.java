import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Copies the licences out of a release's libraries, and refuses a library that its table of licences lacks. */
final class Licences {
    private static final Pattern QUOTED = Pattern.compile("`([^`]+\\*)`");
    private static final Pattern LEGAL = Pattern.compile("(?i)(licen[cs]e|notice)[^/]*(?<!\\.class)$");

    public static void main(String[] args) throws IOException {
        Path release = Path.of(args[0]);
        Path licences = release.resolve("licenses");
        List<PathMatcher> rows = QUOTED.matcher(Files.readString(licences.resolve("README.md")))
                .results()
                .map(quoted -> FileSystems.getDefault().getPathMatcher("glob:" + quoted.group(1)))
                .toList();
        try (Stream<Path> jars = Files.list(release.resolve("lib"))) {
            for (Path jar : jars.sorted().toList()) {
                String name = jar.getFileName().toString();
                if (name.startsWith("sonodrill-")) {
                    continue;
                }
                if (rows.stream().noneMatch(row -> row.matches(jar.getFileName()))) {
                    System.err.println(name + " has no row in deploy/release/licenses/README.md. Add its licence.");
                    System.exit(2);
                }
                copy(jar, licences.resolve(name.replaceFirst("\\.jar$", "")));
            }
        }
    }

    private static void copy(Path jar, Path folder) throws IOException {
        try (var zip = new ZipFile(jar.toFile())) {
            for (ZipEntry entry : Collections.list(zip.entries())) {
                Path file = folder.resolve(entry.getName()).normalize();
                if (LEGAL.matcher(entry.getName()).find() && file.startsWith(folder.normalize())) {
                    Files.createDirectories(file.getParent());
                    try (InputStream text = zip.getInputStream(entry)) {
                        Files.copy(text, file);
                    }
                }
            }
        }
    }
}
