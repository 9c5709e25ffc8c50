package org.sonodrill.files;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.io.StringReader;
import java.util.List;
import java.util.Optional;
import org.apiguardian.api.API;
import org.yaml.snakeyaml.DumperOptions.FlowStyle;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.nodes.CollectionNode;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;

/**
 * Changes single values of a settings file, and leaves its comments and layout as a person wrote them. The text must be
 * one that {@link Settings} has read. Values are given as JSON, which is YAML too.
 */
@API(status = INTERNAL)
public record YamlText(String text) {
    /** Sets the key at a path such as {@code drill.marker}, and adds it and its parents if need be. */
    public YamlText with(String path, String json) {
        return with(root(), List.of(path.split("\\.")), json);
    }

    /** Gives a key another name, if it is there. */
    public YamlText renamed(String parent, String key, String name) {
        return find(root(), parent)
                .flatMap(outer -> outer.getValueNode() instanceof MappingNode inner
                        ? find(inner, key)
                                .map(entry -> spliced(
                                        at(entry.getKeyNode().getStartMark()),
                                        at(entry.getKeyNode().getEndMark()),
                                        isFlow(inner) ? '"' + name + '"' : name))
                        : Optional.empty())
                .orElse(this);
    }

    private YamlText with(MappingNode mapping, List<String> path, String json) {
        NodeTuple entry = find(mapping, path.get(0)).orElse(null);
        List<String> rest = path.subList(1, path.size());
        if (entry != null && !rest.isEmpty() && entry.getValueNode() instanceof MappingNode inner) {
            return with(inner, rest, json);
        }
        boolean flow = isFlow(mapping);
        String lineStart = "\n" + " ".repeat(mapping.getValue().isEmpty() ? 0 : column(mapping));
        String written = entryText(path, json, flow).replace("\n", lineStart);
        if (entry != null) {
            return spliced(at(entry.getKeyNode().getStartMark()), end(entry.getValueNode()), written);
        }
        if (mapping.getValue().isEmpty()) {
            return spliced(at(mapping.getStartMark()), end(mapping), "{" + written + "}");
        }
        int end = end(last(mapping));
        if (!flow) {
            end = text.indexOf('\n', end) < 0 ? text.length() : text.indexOf('\n', end);
        }
        return spliced(end, end, (flow ? "," : "") + lineStart + written);
    }

    private static String entryText(List<String> path, String json, boolean flow) {
        String key = flow ? '"' + path.get(0) + '"' : path.get(0);
        if (path.size() == 1) {
            return key + (json.startsWith("\n") ? ":" : ": ") + json.replace("\n", "\n  ");
        }
        String inner = entryText(path.subList(1, path.size()), json, flow);
        return key + (flow ? ": {" + inner + "}" : ":" + ("\n" + inner).replace("\n", "\n  "));
    }

    /** JSON may be indented with tabs, and YAML may not. */
    private MappingNode root() {
        return (MappingNode) new Yaml().compose(new StringReader(text.replace('\t', ' ')));
    }

    private static Optional<NodeTuple> find(MappingNode mapping, String key) {
        return mapping.getValue().stream()
                .filter(entry -> entry.getKeyNode() instanceof ScalarNode name
                        && name.getValue().strip().replace('-', '_').equalsIgnoreCase(key))
                .findFirst();
    }

    /** A block's own end lies beyond the comments that follow it, so its last value's is taken. */
    private int end(Node node) {
        return node instanceof CollectionNode<?> block && !isFlow(block) ? end(last(block)) : at(node.getEndMark());
    }

    private static Node last(CollectionNode<?> collection) {
        Object last = collection.getValue().get(collection.getValue().size() - 1);
        return last instanceof NodeTuple entry ? entry.getValueNode() : (Node) last;
    }

    private static int column(MappingNode mapping) {
        return mapping.getValue().get(0).getKeyNode().getStartMark().getColumn();
    }

    private static boolean isFlow(CollectionNode<?> node) {
        return node.getFlowStyle() == FlowStyle.FLOW;
    }

    private int at(Mark mark) {
        return text.offsetByCodePoints(0, mark.getIndex());
    }

    private YamlText spliced(int from, int to, String between) {
        return new YamlText(text.substring(0, from) + between + text.substring(to));
    }
}
