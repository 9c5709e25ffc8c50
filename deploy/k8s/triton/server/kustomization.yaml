apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: sonodrill
resources: [triton.yaml]
components: [../../restricted]
labels:
  - pairs: {app.kubernetes.io/component: inference}
    includeTemplates: true
