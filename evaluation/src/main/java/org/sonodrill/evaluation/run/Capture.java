package org.sonodrill.evaluation.run;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.evaluation.dataset.DataSetWriter;
import org.sonodrill.files.Json;
import org.sonodrill.files.OutputFolder;
import org.sonodrill.geometry.Frame;
import org.sonodrill.geometry.Pose;
import org.sonodrill.operation.FolderRecording;
import org.sonodrill.operation.recording.LockStepRecorder;
import org.sonodrill.operation.recording.Recorder;
import org.sonodrill.operation.recording.RecordingReport;
import org.sonodrill.operation.setup.Setups;
import org.sonodrill.segmentation.BoneDetector;
import org.sonodrill.study.report.Operation;
import org.sonodrill.v1.BoneSurface;
import org.sonodrill.v1.Measurement;
import org.sonodrill.v1.ProcedureEvent;
import org.sonodrill.v1.ProcedureStatus;
import org.sonodrill.v1.RegistrationEvent;
import org.sonodrill.v1.SegmentationEvent;
import org.sonodrill.v1.Wrench;

/**
 * What is kept of a lock-step run beside its report.
 *
 * @param allSlices whether a recording has the slices of every frame, or of one a second
 * @param dataSet null for none
 */
@API(status = API.Status.INTERNAL)
public record Capture(boolean records, boolean allSlices, DataSetWriter.@Nullable Sampling dataSet) {
    public static final Capture NOTHING = new Capture(false, false, null);

    /** An operation, with the entries that its result.json gains. */
    public record Captured(Operation operation, ObjectNode entries) {}

    /** Runs a trial, and writes what is to be kept into the folder. The operation is the same whatever that is. */
    public Captured run(
            Trial trial,
            BoneDetector detector,
            Consumer<ProcedureStatus> watcher,
            Consumer<String> say,
            OutputFolder folder) {
        ObjectNode entries = records ? Json.object() : FolderRecording.none(folder);
        DataSetWriter.supersedeEarlier(folder);
        if (!records && dataSet == null) {
            return new Captured(LockStepRun.run(trial, detector, watcher), entries);
        }
        LockStepRecorder recorder =
                records ? new LockStepRecorder(folder.unfinished(Recorder.FILE_NAME), allSlices) : null;
        try (DataSetWriter writer = dataSet == null ? null : new DataSetWriter(folder, dataSet)) {
            var tap = new Tap(recorder, writer);
            Operation operation = LockStepRun.run(trial, detector, watcher, tap);
            if (writer != null) {
                writer.finish(operation, tap.trueProbe);
            }
            if (recorder != null) {
                RecordingReport report = recorder.finish();
                entries.set("recording", report.toJson());
                if (!report.complete()) {
                    say.accept("warning: the recording is incomplete: " + report.problem() + ".");
                }
            }
            return new Captured(operation, entries);
        } finally {
            if (recorder != null) {
                recorder.close();
            }
        }
    }

    private static final class Tap implements RunTap {
        private final Optional<LockStepRecorder> recorder;
        private final Optional<DataSetWriter> dataSet;
        private NavigableMap<Long, Pose<Frame.Patient, Frame.Probe>> trueProbe = new TreeMap<>();

        Tap(@Nullable LockStepRecorder recorder, @Nullable DataSetWriter dataSet) {
            this.recorder = Optional.ofNullable(recorder);
            this.dataSet = Optional.ofNullable(dataSet);
        }

        @Override
        public void prepared(Setups setups, long nanos) {
            recorder.ifPresent(it -> it.prepared(setups, nanos));
        }

        @Override
        public void segmented(Supplier<SegmentationEvent> supplier, Supplier<byte[]> wholeVolume, long nanos) {
            SegmentationEvent event = supplier.get();
            recorder.ifPresent(it -> it.add(event, nanos));
            dataSet.ifPresent(it -> it.add(event, wholeVolume));
        }

        @Override
        public void registered(BoneSurface surface, Measurement measurement, long nanos) {
            recorder.ifPresent(it -> it.add(
                    RegistrationEvent.newBuilder()
                            .setSurface(surface)
                            .setMeasurement(measurement)
                            .build(),
                    nanos));
            dataSet.ifPresent(it -> it.add(measurement));
        }

        @Override
        public void decided(ProcedureEvent event, long nanos) {
            recorder.ifPresent(it -> it.add(event, nanos));
        }

        @Override
        public void sensed(Wrench wrench) {
            recorder.ifPresent(it -> it.add(wrench));
        }

        @Override
        public void ended(NavigableMap<Long, Pose<Frame.Patient, Frame.Probe>> trueProbeByNanos) {
            trueProbe = trueProbeByNanos;
        }
    }
}
