package org.sonodrill.registration;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.Function;
import org.sonodrill.files.Json;
import org.sonodrill.geometry.Frame.Patient;
import org.sonodrill.geometry.Frame.Probe;
import org.sonodrill.geometry.Pose;
import org.sonodrill.geometry.Vec3;
import org.sonodrill.imaging.DistanceField;
import org.sonodrill.imaging.Grid;
import org.sonodrill.plugins.PoseJson;
import org.sonodrill.plugins.PythonFile;
import org.sonodrill.plugins.Worker;

/** A registration method in a Python file. Each call in progress has a process, which holds one patient at a time. */
public final class PythonMethod implements RegistrationProvider {
    public static final String KIND = "registration";

    private final PythonFile file;
    private final Map<Worker, DistanceField> patients = Collections.synchronizedMap(new WeakHashMap<>());

    public PythonMethod(PythonFile file) {
        this.file = file;
    }

    @Override
    public String name() {
        return file.name();
    }

    @Override
    public boolean refinedByEchoFit() {
        return file.traits().path("refined_by_echo_fit").asBoolean();
    }

    @Override
    public Aligner prepare(DistanceField bone) {
        return withWorker(bone, ready -> (points, start) -> withWorker(bone, worker -> align(worker, points, start)));
    }

    private <T> T withWorker(DistanceField bone, Function<Worker, T> work) {
        Worker worker = file.borrow(idle -> bone.equals(patients.get(idle)));
        try {
            if (!bone.equals(patients.put(worker, bone))) {
                send(bone, worker);
            }
            return work.apply(worker);
        } finally {
            file.giveBack(worker);
        }
    }

    private void send(DistanceField bone, Worker worker) {
        Grid grid = bone.grid();
        ByteBuffer distances = ByteBuffer.allocate(Float.BYTES * grid.ni() * grid.nj() * grid.nk())
                .order(LITTLE_ENDIAN);
        for (int k = 0; k < grid.nk(); k++) {
            for (int j = 0; j < grid.nj(); j++) {
                for (int i = 0; i < grid.ni(); i++) {
                    distances.putFloat((float) bone.at(grid.pointAt(i, j, k)));
                }
            }
        }
        ObjectNode request = Json.object()
                .put("call", "prepare")
                .put("spacing_m", grid.stepI().x());
        request.putArray("size").add(grid.ni()).add(grid.nj()).add(grid.nk());
        Vec3 origin = grid.origin();
        request.putArray("origin_m").add(origin.x()).add(origin.y()).add(origin.z());
        var unused = file.replyTo(worker.send(request, distances.array()));
    }

    private Alignment align(Worker worker, Points points, Pose<Patient, Probe> start) {
        ByteBuffer rows = ByteBuffer.allocate(4 * Double.BYTES * points.count()).order(LITTLE_ENDIAN);
        for (int n = 0; n < points.count(); n++) {
            Vec3 point = points.at(n);
            rows.putDouble(point.x()).putDouble(point.y()).putDouble(point.z()).putDouble(points.confidence(n));
        }
        ObjectNode request = Json.object().put("call", "align").set("start", PoseJson.of(start));
        JsonNode reply = file.replyTo(worker.send(request, rows.array()));
        return new Alignment(
                PoseJson.pose(reply.path("pose")),
                reply.path("score").asDouble(),
                reply.path("iterations").asInt(),
                reply.path("converged").asBoolean());
    }
}
