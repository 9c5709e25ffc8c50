# Gives the jars in the ConfigMap "plugins" to every pod that chooses or runs a controller or a registration method.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - target: {kind: Deployment|Job, name: registration|estimator-mpc|simulator|study|merge}
    patch: |
      - {op: add, path: /spec/template/spec/volumes/-, value: {name: plugins, configMap: {name: plugins}}}
      - op: add
        path: /spec/template/spec/containers/0/volumeMounts/-
        value: {name: plugins, mountPath: /plugins, readOnly: true}
  # The Jobs have a list of variables, and the Deployments have none.
  - target: {kind: Deployment, name: registration|estimator-mpc|simulator}
    patch: |
      - {op: add, path: /spec/template/spec/containers/0/env, value: [{name: SONODRILL_PLUGINS, value: /plugins}]}
  - target: {kind: Job, name: study|merge}
    patch: |
      - {op: add, path: /spec/template/spec/containers/0/env/-, value: {name: SONODRILL_PLUGINS, value: /plugins}}
