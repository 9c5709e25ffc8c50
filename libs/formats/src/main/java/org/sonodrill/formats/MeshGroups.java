package org.sonodrill.formats;

import static org.apiguardian.api.API.Status.INTERNAL;

import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import org.apiguardian.api.API;

/** A mesh file that has been parsed, and whose named groups can be taken out by themselves. Only OBJ has any. */
@API(status = INTERNAL)
public final class MeshGroups {
    /** What OBJ's {@code o} and {@code g} call some faces. Either may be empty. */
    @API(status = INTERNAL)
    public record Group(String object, String name) {
        static final Group UNNAMED = new Group("", "");

        @Override
        public String toString() {
            return object.isEmpty() || name.isEmpty() || object.equals(name)
                    ? (name.isEmpty() ? object : name)
                    : object + "/" + name;
        }
    }

    private final Path file;
    private final Polygons polygons;

    private MeshGroups(Path file, Polygons polygons) {
        this.file = file;
        this.polygons = polygons;
    }

    public static MeshGroups open(Path file) {
        try {
            return new MeshGroups(file, MeshFiles.parse(file));
        } catch (OutOfMemoryError e) {
            throw VolumeFiles.tooLarge(file, e);
        }
    }

    /** Returns the groups that have faces, in the file's order. */
    public List<Group> groups() {
        return polygons.groups();
    }

    public MeshFiles.Stored whole() {
        return only(groups());
    }

    public MeshFiles.Stored only(Collection<Group> groups) {
        try {
            return MeshFiles.mended(file, polygons.solid(groups), polygons.remarks);
        } catch (OutOfMemoryError e) {
            throw VolumeFiles.tooLarge(file, e);
        }
    }
}
