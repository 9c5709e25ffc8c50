apiVersion: apps/v1
kind: Deployment
metadata:
  name: triton
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: triton}
  template:
    metadata:
      labels: {app.kubernetes.io/name: triton}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8002"}
    spec:
      tolerations:
        - {key: nvidia.com/gpu, operator: Exists, effect: NoSchedule}
      initContainers:
        - name: models
          image: sonodrill
          command: [cp, -R, /opt/sonodrill/triton/bone, /models]
          securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: {drop: [ALL]}}
          resources:
            requests: {cpu: 100m, memory: 64Mi}
            limits: {memory: 64Mi}
          volumeMounts:
            - {name: models, mountPath: /models}
      containers:
        - name: triton
          image: nvcr.io/nvidia/tritonserver:24.10-py3
          args:
            - tritonserver
            - --model-repository=/models
            # HTTP has no authentication, so only the probes can reach it.
            - --http-address=127.0.0.1
            - --metrics-address=0.0.0.0
            - --grpc-use-ssl=1
            - --grpc-use-ssl-mutual=1
            - --grpc-root-cert=/run/tls/ca.crt
            - --grpc-server-cert=/run/tls/tls.crt
            - --grpc-server-key=/run/tls/tls.key
          env:
            - {name: HOME, value: /tmp}
          ports:
            - {name: grpc, containerPort: 8001}
            - {name: metrics, containerPort: 8002}
          startupProbe:
            exec: {command: [curl, -fsS, "http://127.0.0.1:8000/v2/health/live"]}
            periodSeconds: 5
            timeoutSeconds: 3
            failureThreshold: 60
          livenessProbe:
            exec: {command: [curl, -fsS, "http://127.0.0.1:8000/v2/health/live"]}
            timeoutSeconds: 3
          readinessProbe:
            exec: {command: [curl, -fsS, "http://127.0.0.1:8000/v2/health/ready"]}
            timeoutSeconds: 3
          resources:
            requests: {cpu: "2", memory: 8Gi, nvidia.com/gpu: "1"}
            limits: {memory: 8Gi, nvidia.com/gpu: "1"}
          volumeMounts:
            - {name: key, mountPath: /run/tls, readOnly: true}
            - {name: models, mountPath: /models, readOnly: true}
      volumes:
        - {name: key, secret: {secretName: triton-key, defaultMode: 0440}}
        - {name: models, emptyDir: {sizeLimit: 256Mi}}
---
apiVersion: v1
kind: Service
metadata:
  name: triton
spec:
  selector: {app.kubernetes.io/name: triton}
  ports:
    - {name: grpc, port: 8001}
    - {name: metrics, port: 8002}
---
# The metric is Triton's own, and reaches Kubernetes through Prometheus and its adapter.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: triton
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: triton}
  minReplicas: 1
  maxReplicas: 4
  metrics:
    - type: Pods
      pods:
        metric: {name: nv_inference_pending_request_count}
        target: {type: AverageValue, averageValue: "1"}
  behavior:
    # Taking a server away costs its clients frames, so wait longer than an operation lasts.
    scaleDown: {stabilizationWindowSeconds: 900}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: triton
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: triton}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchExpressions:
              - {key: app.kubernetes.io/name, operator: In, values: [segmentation, study]}
      ports:
        - port: grpc
