apiVersion: apps/v1
kind: Deployment
metadata:
  name: registration
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: registration}
  template:
    metadata:
      labels: {app.kubernetes.io/name: registration}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9353"}
    spec:
      containers:
        - name: service
          image: sonodrill-service
          args:
            - registration
            - --listen=0.0.0.0
            - --tls=/run/tls
            - --address=segmentation=segmentation:7352
          ports:
            - {name: grpc, containerPort: 7353}
            - {name: metrics, containerPort: 9353}
          resources:
            requests: {cpu: "1", memory: 1536Mi}
            limits: {memory: 1536Mi}
          volumeMounts:
            - {name: key, mountPath: /run/tls, readOnly: true}
      volumes:
        - {name: key, secret: {secretName: registration-key, defaultMode: 0440}}
---
apiVersion: v1
kind: Service
metadata:
  name: registration
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: registration}
  ports:
    - {name: grpc, port: 7353}
    - {name: metrics, port: 9353}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: registration
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: registration}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchExpressions:
              - {key: app.kubernetes.io/name, operator: In, values: [estimator-mpc, simulator]}
      ports:
        - port: grpc
