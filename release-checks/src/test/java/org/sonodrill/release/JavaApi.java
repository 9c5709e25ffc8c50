package org.sonodrill.release;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.AccessModifier;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiCompatibilityChangeType;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import javassist.bytecode.AccessFlag;
import javassist.bytecode.ClassFile;
import javassist.bytecode.MethodInfo;

/**
 * The signatures of all modules' classes, as one jar without code, whose entries are named ARTEFACT/CLASS.class. A
 * release's is small enough to keep, so the check needs neither its sources nor its history.
 */
record JavaApi(Path jar) {
    private static final String SUFFIX = ".class";

    static JavaApi write(Modules modules, Path jar) throws IOException {
        try (var zip = new ZipOutputStream(Files.newOutputStream(jar))) {
            for (var artefact : modules.byName().entrySet()) {
                for (Path file : artefact.getValue().classFiles()) {
                    ClassFile type = read(file);
                    if (isNameable(type.getName())) {
                        var entry = new ZipEntry(artefact.getKey() + "/" + type.getName() + SUFFIX);
                        entry.setTimeLocal(LocalDateTime.of(2000, 1, 1, 0, 0));
                        zip.putNextEntry(entry);
                        withoutCode(type).write(new DataOutputStream(zip));
                    }
                }
            }
        }
        return new JavaApi(jar);
    }

    static ClassFile read(Path file) throws IOException {
        try (var in = new DataInputStream(new ByteArrayInputStream(Files.readAllBytes(file)))) {
            return new ClassFile(in);
        }
    }

    /** Leaves out anonymous and local classes, and Micronaut's bean definitions. Protobuf's classes count. */
    static boolean isNameable(String name) {
        return !name.matches(".*(\\$\\d|\\.\\$|package-info).*");
    }

    private static ClassFile withoutCode(ClassFile type) {
        type.getMethods().removeIf(method -> !isVisible(method.getAccessFlags()));
        type.getFields().removeIf(field -> !isVisible(field.getAccessFlags()));
        type.getMethods().forEach(MethodInfo::removeCodeAttribute);
        type.removeAttribute("BootstrapMethods");
        type.removeAttribute("Record");
        type.compact();
        return type;
    }

    private static boolean isVisible(int flags) {
        return (flags & (AccessFlag.PUBLIC | AccessFlag.PROTECTED)) != 0;
    }

    /** Returns what would stop a program written against this API from linking with, or compiling against, the other. */
    List<String> brokenBy(JavaApi now) {
        var options = new JarArchiveComparatorOptions();
        options.setAccessModifier(AccessModifier.PROTECTED);
        options.setNoAnnotations(true);
        Set<String> visible = publicTypes().keySet();
        List<String> breaks = new ArrayList<>();
        for (JApiClass type : new JarArchiveComparator(options)
                .compare(new JApiCmpArchive(jar.toFile(), "released"), new JApiCmpArchive(now.jar.toFile(), "now"))) {
            String name = type.getFullyQualifiedName();
            if (visible.contains(name) && type.getNewClass().isEmpty()) {
                breaks.add(name + ": " + JApiCompatibilityChangeType.CLASS_REMOVED);
            } else if (visible.contains(name)) {
                note(name, type, breaks);
                note(name, type.getSuperclass(), breaks);
                type.getInterfaces()
                        .forEach(parent -> note(name + " as " + parent.getFullyQualifiedName(), parent, breaks));
                type.getConstructors().forEach(member -> note(name + " constructor", member, breaks));
                type.getMethods().forEach(member -> note(name + "#" + member.getName(), member, breaks));
                type.getFields().forEach(member -> note(name + "#" + member.getName(), member, breaks));
            }
        }
        return breaks;
    }

    private static void note(String where, JApiCompatibility element, List<String> breaks) {
        for (var change : element.getCompatibilityChanges()) {
            // Each new field of a message adds to its OrBuilder, which only generated code implements.
            boolean grownMessage = change.getType() == JApiCompatibilityChangeType.METHOD_ADDED_TO_INTERFACE
                    && where.matches("org\\.sonodrill\\.v1\\..*OrBuilder#.*");
            if (!grownMessage && !(change.isBinaryCompatible() && change.isSourceCompatible())) {
                breaks.add(where + ": " + change.getType());
            }
        }
    }

    /** Returns the public types that a dependency on their old artefact no longer brings. */
    List<String> strandedIn(Modules modules, JavaApi now) {
        Map<String, String> homes = now.publicTypes();
        Set<String> stranded = new TreeSet<>();
        publicTypes().forEach((type, artefact) -> {
            if (homes.containsKey(type) && !modules.reachedFrom(artefact).contains(homes.get(type))) {
                stranded.add(artefact + " does not bring " + homes.get(type) + ", which holds " + type);
            }
        });
        return List.copyOf(stranded);
    }

    /** Returns each type that another package can name, with its artefact. */
    Map<String, String> publicTypes() {
        Map<String, String> types = new TreeMap<>();
        try (var zip = new ZipFile(jar.toFile())) {
            for (ZipEntry entry : zip.stream().toList()) {
                var type = new ClassFile(new DataInputStream(zip.getInputStream(entry)));
                if (AccessFlag.isPublic(type.getAccessFlags())) {
                    types.put(
                            type.getName(),
                            entry.getName().substring(0, entry.getName().indexOf('/')));
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Set<String> all = Set.copyOf(types.keySet());
        types.keySet().removeIf(name -> isHidden(name, all));
        return types;
    }

    private static boolean isHidden(String name, Set<String> publicNames) {
        int nested = name.lastIndexOf('$');
        return !publicNames.contains(name) || (nested >= 0 && isHidden(name.substring(0, nested), publicNames));
    }
}
