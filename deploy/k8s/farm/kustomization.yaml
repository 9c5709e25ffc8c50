apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: sonodrill
resources: [volume.yaml, study-job.yaml, merge-job.yaml]
components: [../restricted]
labels:
  - pairs: {app.kubernetes.io/component: farm}
    includeTemplates: true
configMapGenerator:
  - name: farm
    files: [study.yaml, farm.sh]
# The number of shards is written once, as the study's completions.
replacements:
  - source: {kind: Job, name: study, fieldPath: spec.completions}
    targets:
      - select: {kind: Job}
        fieldPaths: ["spec.template.spec.containers.0.env.[name=SHARDS].value"]
