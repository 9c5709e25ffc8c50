apiVersion: batch/v1
kind: Job
metadata:
  name: study
spec:
  completionMode: Indexed
  completions: 16 # shards
  parallelism: 16 # of them at once
  backoffLimitPerIndex: 5
  # A shard's new pod starts only when the old one has let go of its folder.
  podReplacementPolicy: Failed
  podFailurePolicy:
    rules:
      # Evictions and pre-emptions use up no retry.
      - action: Ignore
        onPodConditions:
          - {type: DisruptionTarget, status: "True"}
  template:
    metadata:
      labels: {app.kubernetes.io/name: study}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9356"}
    spec:
      restartPolicy: Never
      containers:
        - name: study
          image: sonodrill
          command: [bash, /etc/farm/farm.sh, shard]
          args: [--threads=1, --metrics=0.0.0.0:9356]
          env:
            - {name: SHARDS, value: set by kustomization.yaml}
          ports:
            - {name: metrics, containerPort: 9356}
          resources:
            requests: {cpu: "1", memory: 2Gi}
            limits: {memory: 2Gi}
          volumeMounts:
            - {name: farm, mountPath: /farm}
            - {name: study, mountPath: /etc/farm, readOnly: true}
      volumes:
        - {name: farm, persistentVolumeClaim: {claimName: farm}}
        - {name: study, configMap: {name: farm}}
