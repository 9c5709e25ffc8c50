apiVersion: apps/v1
kind: Deployment
metadata:
  name: robot-gateway
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: robot-gateway}
  template:
    metadata:
      labels: {app.kubernetes.io/name: robot-gateway}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9355"}
    spec:
      containers:
        - name: service
          image: sonodrill-service
          args:
            - robot-gateway
            - --listen=0.0.0.0
            - --tls=/run/tls
            - --address=tracking-gateway=tracking-gateway:7351
            - --drill-arm-peer=simulator
            - --probe-arm-peer=simulator
          ports:
            - {name: grpc, containerPort: 7355}
            - {name: metrics, containerPort: 9355}
            - {name: drill-arm, containerPort: 30200, protocol: UDP}
            - {name: probe-arm, containerPort: 30201, protocol: UDP}
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {memory: 1Gi}
          volumeMounts:
            - {name: key, mountPath: /run/tls, readOnly: true}
      volumes:
        - {name: key, secret: {secretName: robot-gateway-key, defaultMode: 0440}}
---
apiVersion: v1
kind: Service
metadata:
  name: robot-gateway
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: robot-gateway}
  ports:
    - {name: grpc, port: 7355}
    - {name: metrics, port: 9355}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: robot-gateway
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: robot-gateway}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchExpressions:
              - {key: app.kubernetes.io/name, operator: In, values: [estimator-mpc, simulator]}
      ports:
        - port: grpc
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: simulator}
      ports:
        - {port: drill-arm, protocol: UDP}
        - {port: probe-arm, protocol: UDP}
