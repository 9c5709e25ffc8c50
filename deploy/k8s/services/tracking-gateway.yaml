apiVersion: apps/v1
kind: Deployment
metadata:
  name: tracking-gateway
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: tracking-gateway}
  template:
    metadata:
      labels: {app.kubernetes.io/name: tracking-gateway}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9351"}
    spec:
      containers:
        - name: service
          image: sonodrill-service
          args:
            - tracking-gateway
            - --listen=0.0.0.0
            - --tls=/run/tls
            - --address=scanner=simulator:18944
            - --address=tracker=simulator:18945
          ports:
            - {name: grpc, containerPort: 7351}
            - {name: metrics, containerPort: 9351}
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {memory: 1Gi}
          volumeMounts:
            - {name: key, mountPath: /run/tls, readOnly: true}
      volumes:
        - {name: key, secret: {secretName: tracking-gateway-key, defaultMode: 0440}}
---
apiVersion: v1
kind: Service
metadata:
  name: tracking-gateway
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: tracking-gateway}
  ports:
    - {name: grpc, port: 7351}
    - {name: metrics, port: 9351}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: tracking-gateway
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: tracking-gateway}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchExpressions:
              - {key: app.kubernetes.io/name, operator: In, values: [segmentation, estimator-mpc, robot-gateway, simulator]}
      ports:
        - port: grpc
