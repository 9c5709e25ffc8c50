apiVersion: apps/v1
kind: Deployment
metadata:
  name: segmentation
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: segmentation}
  template:
    metadata:
      labels: {app.kubernetes.io/name: segmentation}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9352"}
    spec:
      containers:
        - name: service
          image: sonodrill-service
          args:
            - segmentation
            - --listen=0.0.0.0
            - --tls=/run/tls
            - --address=tracking-gateway=tracking-gateway:7351
          ports:
            - {name: grpc, containerPort: 7352}
            - {name: metrics, containerPort: 9352}
          resources:
            requests: {cpu: "1", memory: 1536Mi}
            limits: {memory: 1536Mi}
          volumeMounts:
            - {name: key, mountPath: /run/tls, readOnly: true}
      volumes:
        - {name: key, secret: {secretName: segmentation-key, defaultMode: 0440}}
---
apiVersion: v1
kind: Service
metadata:
  name: segmentation
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: segmentation}
  ports:
    - {name: grpc, port: 7352}
    - {name: metrics, port: 9352}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: segmentation
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: segmentation}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchExpressions:
              - {key: app.kubernetes.io/name, operator: In, values: [registration, simulator]}
      ports:
        - port: grpc
