package org.sonodrill.formats;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.sonodrill.files.BadInputException;
import org.sonodrill.files.InputFiles;
import org.sonodrill.geometry.Vec3;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** The coordinate frames of a Plus recording, joined by calibrations and tracked transforms in either direction. */
record TransformGraph(List<Edge> edges) {
    static final TransformGraph EMPTY = new TransformGraph(List.of());

    private static final int MAX_BYTES = 16 << 20;
    private static final Pattern NAME = Pattern.compile("(.+?)To([A-Z].*)");

    /** @param errorMm the residual that Plus noted for a calibration, or NaN */
    record Edge(String from, String to, Affine map, double errorMm) {
        Edge(String from, String to, Affine map) {
            this(from, to, map, Double.NaN);
        }
    }

    /** Takes (a, b, c) to origin + a x + b y + c z. A calibration scales, so this is no rigid pose. */
    record Affine(Vec3 origin, Vec3 x, Vec3 y, Vec3 z) {
        static Affine ofRows(List<Double> m) {
            return new Affine(column(m, 3), column(m, 0), column(m, 1), column(m, 2));
        }

        private static Vec3 column(List<Double> m, int n) {
            return new Vec3(m.get(n), m.get(4 + n), m.get(8 + n));
        }

        Affine after(Affine first) {
            return new Affine(origin.plus(turn(first.origin)), turn(first.x), turn(first.y), turn(first.z));
        }

        Affine inverse() {
            return new Affine(turnBack(origin).times(-1), turnBack(Vec3.X), turnBack(Vec3.Y), turnBack(Vec3.Z));
        }

        private Vec3 turn(Vec3 v) {
            return x.times(v.x()).plus(y.times(v.y())).plus(z.times(v.z()));
        }

        private Vec3 turnBack(Vec3 v) {
            return new Vec3(v.dot(y.cross(z)), v.dot(z.cross(x)), v.dot(x.cross(y))).times(1 / x.dot(y.cross(z)));
        }
    }

    /** Reads the fixed transforms of a device set configuration. */
    static TransformGraph read(Path config) {
        List<Edge> edges = new ArrayList<>();
        NodeList transforms = parse(config).getElementsByTagName("Transform");
        for (int n = 0; n < transforms.getLength(); n++) {
            Element element = (Element) transforms.item(n);
            if (element.getParentNode().getNodeName().equals("CoordinateDefinitions")) {
                Fields fields = new Fields(config);
                fields.put("Matrix", element.getAttribute("Matrix"));
                List<Double> matrix =
                        Arrays.stream(fields.numbers("Matrix", 16)).boxed().toList();
                String error = element.getAttribute("Error").strip();
                edges.add(new Edge(
                        element.getAttribute("From"),
                        element.getAttribute("To"),
                        Affine.ofRows(matrix),
                        error.matches("\\d+(\\.\\d*)?") ? Double.parseDouble(error) : Double.NaN));
            }
        }
        return new TransformGraph(edges);
    }

    void requireCalibration(Path config) {
        if (edges.stream().noneMatch(edge -> edge.from.equals("Image") || edge.to.equals("Image"))) {
            throw new BadInputException(
                    config,
                    "has no Transform from \"Image\" in its CoordinateDefinitions."
                            + " Name the Plus configuration that holds the probe's calibration.");
        }
    }

    /** Adds a frame's valid transforms, and its invalid ones too if asked. */
    TransformGraph with(PlusSequence.Entry frame, boolean invalidToo) {
        List<Edge> all = new ArrayList<>(edges);
        frame.transforms().forEach((name, transform) -> {
            Matcher ends = NAME.matcher(name);
            if (ends.matches() && (transform.valid() || invalidToo)) {
                all.add(new Edge(ends.group(1), ends.group(2), Affine.ofRows(transform.matrixMm())));
            }
        });
        return new TransformGraph(all);
    }

    /** Returns the map from pixels to each frame that they are joined to, nearest first. */
    Map<String, Affine> fromImage() {
        Map<String, Affine> reached = new LinkedHashMap<>();
        Deque<Edge> paths = new ArrayDeque<>();
        paths.add(new Edge("Image", "Image", new Affine(Vec3.ZERO, Vec3.X, Vec3.Y, Vec3.Z)));
        while (!paths.isEmpty()) {
            Edge path = paths.remove();
            if (reached.putIfAbsent(path.to, path.map) != null) {
                continue;
            }
            for (Edge edge : edges) {
                if (edge.from.equals(path.to)) {
                    paths.add(new Edge(path.from, edge.to, edge.map.after(path.map)));
                } else if (edge.to.equals(path.to)) {
                    paths.add(new Edge(path.from, edge.from, edge.map.inverse().after(path.map)));
                }
            }
        }
        reached.remove("Image");
        return reached;
    }

    static Element parse(Path config) {
        try {
            DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultInstance();
            // Without a document type, the file cannot make the parser open anything else.
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            DocumentBuilder builder = factory.newDocumentBuilder();
            builder.setErrorHandler(new DefaultHandler());
            return builder.parse(new ByteArrayInputStream(InputFiles.bytes(config, MAX_BYTES)))
                    .getDocumentElement();
        } catch (SAXException | IOException e) {
            throw new BadInputException(
                    config, "is not a Plus configuration in XML (" + e.getMessage() + "). Save it again.", e);
        } catch (ParserConfigurationException e) {
            throw new IllegalStateException(e);
        }
    }
}
