# Adds Triton on a GPU, and makes segmentation use it.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources: [server]
patches:
  - target: {kind: Deployment, name: segmentation}
    patch: |
      - {op: add, path: /spec/template/spec/containers/0/args/-, value: "--triton=triton:8001"}
      - {op: add, path: /spec/template/spec/containers/0/args/-, value: --triton-tls=/run/tls}
