package org.sonodrill.evaluation.campaign;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.simulator.bench.BenchSettings;
import org.sonodrill.study.report.Setting;

/**
 * The breathing traces of a campaign, in the order of their names.
 *
 * @param setting tells them from any others by their content, so that a campaign is not resumed with those
 */
@API(status = API.Status.INTERNAL)
public record RecordedBreathing(List<MixedCampaign.Trace> traces, Setting setting) {
    /** Reads them all at once. A folder stands for its CSV files. */
    public static RecordedBreathing read(List<Path> filesOrFolders, Function<Path, BenchSettings> benchWith) {
        List<Path> files = filesOrFolders.stream()
                .flatMap(given -> tracesIn(given).stream())
                .sorted(Comparator.comparing(file -> String.valueOf(file.getFileName())))
                .toList();
        List<MixedCampaign.Trace> traces = new ArrayList<>();
        Hasher content = Hashing.sha256().newHasher();
        for (Path file : files) {
            traces.add(new MixedCampaign.Trace(String.valueOf(file.getFileName()), benchWith.apply(file)));
            content.putUnencodedChars(InputFiles.text(file));
        }
        String words = files.size() + " traces, " + content.hash().toString().substring(0, 12);
        return new RecordedBreathing(traces, new Setting("recorded breathing", files.isEmpty() ? "none" : words));
    }

    private static List<Path> tracesIn(Path given) {
        if (!Files.isDirectory(given)) {
            return List.of(given);
        }
        try (Stream<Path> entries = Files.list(given)) {
            List<Path> files = entries.filter(
                            file -> String.valueOf(file.getFileName()).matches("(?i)[^.].*\\.csv"))
                    .toList();
            if (files.isEmpty()) {
                throw new BadInputException(given, "holds no CSV file. Give breathing traces, or a folder of them.");
            }
            return files;
        } catch (IOException e) {
            throw new BadInputException(given, "cannot be listed. Check its permissions.", e);
        }
    }
}
