apiVersion: apps/v1
kind: Deployment
metadata:
  name: every-service
spec:
  # A service holds the state of one operation, so there are never two of it, not even during an update.
  replicas: 1
  strategy: {type: Recreate}
  template:
    metadata:
      annotations: {cluster-autoscaler.kubernetes.io/safe-to-evict: "false"}
    spec:
      # Deadlines are instants, so all share the clock of one node.
      affinity:
        # The first pod picks the node alone, knowing nothing of the room that the others need.
        nodeAffinity:
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              preference:
                matchExpressions:
                  - {key: sonodrill-pipeline, operator: Exists}
        podAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - topologyKey: kubernetes.io/hostname
              labelSelector:
                matchLabels: {app.kubernetes.io/component: pipeline}
      containers:
        - name: service
          startupProbe: {httpGet: {path: /livez, port: metrics}, periodSeconds: 2, failureThreshold: 60}
          livenessProbe: {httpGet: {path: /livez, port: metrics}, periodSeconds: 5, timeoutSeconds: 3}
          # Not /readyz: that waits for frames, and none flow until the service can be found by its name.
          readinessProbe: {httpGet: {path: /livez, port: metrics}, periodSeconds: 5, timeoutSeconds: 3}
