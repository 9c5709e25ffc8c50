package org.sonodrill.estimator.corridor;

import java.util.Arrays;
import java.util.List;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.sonodrill.control.ControlPlan;
import org.sonodrill.control.ControlTask;
import org.sonodrill.control.ControllerCatalog;
import org.sonodrill.control.ControllerProvider;

/** The corridor controller, whole or with one part left out. */
@API(status = API.Status.INTERNAL)
public final class CorridorProvider implements ControllerProvider, ControllerCatalog.Shielding {
    private final @Nullable Ablation without;

    public CorridorProvider() {
        this(null);
    }

    private CorridorProvider(@Nullable Ablation without) {
        this.without = without;
    }

    @Override
    public String name() {
        return without == null ? ControllerCatalog.DEFAULT : without.controllerWithout();
    }

    @Override
    public ControlPlan plan(ControlTask task) {
        return new CertifiedPlan(task, without);
    }

    @Override
    public ControllerProvider shielding(ControllerProvider policy, String name) {
        return new Shield(policy, name);
    }

    @Override
    public boolean certifies() {
        return true;
    }

    @Override
    public List<ControllerProvider> ablations() {
        return Arrays.stream(Ablation.values())
                .<ControllerProvider>map(CorridorProvider::new)
                .toList();
    }
}
