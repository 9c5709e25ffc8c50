# Kubernetes cannot make one Job follow another, so this one waits for a mark from every shard.
apiVersion: batch/v1
kind: Job
metadata:
  name: merge
spec:
  backoffLimit: 5
  podReplacementPolicy: Failed
  podFailurePolicy:
    rules:
      - action: Ignore
        onPodConditions:
          - {type: DisruptionTarget, status: "True"}
  template:
    metadata:
      labels: {app.kubernetes.io/name: merge}
    spec:
      restartPolicy: Never
      containers:
        - name: merge
          image: sonodrill
          command: [bash, /etc/farm/farm.sh, merge]
          env:
            - {name: SHARDS, value: set by kustomization.yaml}
          resources:
            requests: {cpu: 100m, memory: 1Gi}
            limits: {memory: 1Gi}
          volumeMounts:
            - {name: farm, mountPath: /farm}
            - {name: study, mountPath: /etc/farm, readOnly: true}
      volumes:
        - {name: farm, persistentVolumeClaim: {claimName: farm}}
        - {name: study, configMap: {name: farm}}
