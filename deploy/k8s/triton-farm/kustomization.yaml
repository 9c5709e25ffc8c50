# Makes the farm's shards find bone on the component "triton", with the key that can only watch.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - target: {kind: Job, name: study}
    patch: |
      - {op: add, path: /spec/template/spec/containers/0/args/-, value: "--triton=triton:8001"}
      - {op: add, path: /spec/template/spec/containers/0/args/-, value: --triton-tls=/run/tls}
      - {op: add, path: /spec/template/spec/containers/0/volumeMounts/-, value: {name: key, mountPath: /run/tls, readOnly: true}}
      - {op: add, path: /spec/template/spec/volumes/-, value: {name: key, secret: {secretName: observer-key, defaultMode: 0440}}}
