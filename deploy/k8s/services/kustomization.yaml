apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: sonodrill
resources:
  - tracking-gateway.yaml
  - segmentation.yaml
  - registration.yaml
  - estimator-mpc.yaml
  - robot-gateway.yaml
components: [../restricted]
labels:
  - pairs: {app.kubernetes.io/component: pipeline}
    includeTemplates: true
patches:
  - {path: common.yaml, target: {kind: Deployment}}
