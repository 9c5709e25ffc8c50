package org.sonodrill.study.experiment;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sonodrill.estimator.noise.NoiseModel;
import org.sonodrill.files.BadInputException;
import org.sonodrill.operation.setup.PlannedWith;
import org.sonodrill.operation.setup.Steering;
import org.sonodrill.study.calibration.NoiseFile;

/** A study's one noise model and one risk: those of its file, or else those that its cases were all planned with. */
record StudyAssumptions(StudyFile file, Path path, List<Subject> subjects, Consumer<String> notes) {
    /** Returns null if the study calibrates its own. */
    @Nullable
    NoiseModel noise() {
        if (file.calibration() != null) {
            note(planned ->
                    planned.given().noiseModelJson().map(own -> PlannedWith.noiseOverriddenBy("'calibration'")));
            return null;
        }
        if (file.noise() == null) {
            NoiseModel planned = common(
                            "noise models", "noise", each -> each.noise().toJson())
                    .noise();
            Steering steering = Steering.of(file.controllers().get(0), planned);
            subjects.stream()
                    .flatMap(subject -> steering.probeMismatch(subject.plan()).stream())
                    .distinct()
                    .forEach(warning -> notes.accept("In this study, " + warning));
            return planned;
        }
        NoiseModel model = NoiseFile.read(path.resolveSibling(file.noise()));
        note(planned -> planned.overriddenBy(model, "'noise'"));
        return model;
    }

    /** Returns null for the default. */
    @Nullable
    Double operationRisk() {
        Double risk = file.operationRisk();
        if (risk != null) {
            note(planned -> planned.overriddenBy(risk, "'operation_risk'"));
            return risk;
        }
        OptionalDouble own = common("risks", "operation_risk", PlannedWith::operationRisk)
                .given()
                .operationRisk();
        return own.isPresent() ? Double.valueOf(own.getAsDouble()) : null;
    }

    private PlannedWith common(String what, String key, Function<PlannedWith, Object> value) {
        Subject first = subjects.get(0);
        Object wanted = value.apply(plannedWith(first));
        for (Subject other : subjects) {
            if (!value.apply(plannedWith(other)).equals(wanted)) {
                throw new BadInputException(
                        path,
                        "its cases '" + first.name() + "' and '" + other.name() + "' were planned with different "
                                + what + ", and a study has one. Give '" + key + "', or study them apart.");
            }
        }
        return plannedWith(first);
    }

    private void note(Function<PlannedWith, Optional<String>> warning) {
        for (Subject subject : subjects) {
            warning.apply(plannedWith(subject)).ifPresent(text -> notes.accept(subject.name() + ": " + text));
        }
    }

    private static PlannedWith plannedWith(Subject subject) {
        return new PlannedWith(subject.plan().assumptions());
    }
}
