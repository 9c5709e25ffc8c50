package org.sonodrill.study.rig;

import java.io.Reader;
import java.util.Optional;
import java.util.function.Consumer;
import org.sonodrill.clock.Clock;

/**
 * The released name of a class that has moved.
 *
 * @deprecated use {@link org.sonodrill.operation.rig.Confirmation}
 */
@Deprecated
public final class Confirmation {
    private final org.sonodrill.operation.rig.Confirmation current;

    public Confirmation(Reader in, boolean isTerminal, Consumer<String> prompts, Clock clock) {
        current = new org.sonodrill.operation.rig.Confirmation(in, isTerminal, prompts, clock);
    }

    public static boolean isSame(String typed, String expected) {
        return org.sonodrill.operation.rig.Confirmation.isSame(typed, expected);
    }

    public org.sonodrill.operation.rig.Confirmation current() {
        return current;
    }

    public Question ask(String subject, String prompt, String expected) {
        return new Question(current.ask(subject, prompt, expected));
    }

    @SuppressWarnings("ClassCanBeStatic") // It was released as an inner class.
    public final class Question {
        private final org.sonodrill.operation.rig.Confirmation.Question asked;

        private Question(org.sonodrill.operation.rig.Confirmation.Question asked) {
            this.asked = asked;
        }

        public boolean isConfirmed() {
            return asked.isConfirmed();
        }

        public Optional<String> refusal() {
            return asked.refusal();
        }
    }
}
