package org.sonodrill.files;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The keys of a record in a file. They are found once, since reflection costs far more than reading the record. */
final class RecordKeys {
    private static final Map<JavaType, RecordKeys> KNOWN = new ConcurrentHashMap<>();

    record Key(String name, JavaType type, boolean required) {}

    private final List<Key> keys;
    private final Map<String, Key> bySpelling = new HashMap<>();
    private final boolean ignoresUnknown;

    private RecordKeys(JavaType type) {
        keys = Json.MAPPER.getDeserializationConfig().introspect(type).findProperties().stream()
                .map(property -> new Key(property.getName(), property.getPrimaryType(), isRequired(type, property)))
                .toList();
        keys.forEach(key -> bySpelling.putIfAbsent(Names.plain(key.name), key));
        keys.forEach(key -> bySpelling.put(key.name, key));
        var rule = type.getRawClass().getAnnotation(JsonIgnoreProperties.class);
        ignoresUnknown = rule != null && rule.ignoreUnknown();
    }

    static RecordKeys of(JavaType type) {
        return KNOWN.computeIfAbsent(type, RecordKeys::new);
    }

    List<Key> all() {
        return keys;
    }

    /** Returns the key that a name means, however it is spelt. */
    @Nullable
    Key named(String typed) {
        Key exact = bySpelling.get(typed);
        return exact != null ? exact : bySpelling.get(Names.plain(typed));
    }

    boolean ignoresUnknown() {
        return ignoresUnknown;
    }

    private static boolean isRequired(JavaType record, BeanPropertyDefinition property) {
        return Arrays.stream(record.getRawClass().getRecordComponents())
                .anyMatch(component -> component.getName().equals(property.getInternalName())
                        && !component.getAnnotatedType().isAnnotationPresent(Nullable.class));
    }
}
