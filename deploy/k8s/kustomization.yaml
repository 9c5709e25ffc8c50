# Leave out the parts that you do not want, and name your images. See docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: sonodrill
resources:
  - namespace.yaml
  - services
  - simulator
  - farm
components:
  - triton # Needs a GPU. Without it, segmentation runs the network itself.
  # - triton-farm # The farm calls that Triton too. Needs the Secret "observer-key".
  # - plugins # Needs the ConfigMap "plugins".
images:
  - {name: sonodrill, newName: registry.example/sonodrill, newTag: 0.1.0}
  - {name: sonodrill-service, newName: registry.example/sonodrill-service, newTag: 0.1.0}
