apiVersion: apps/v1
kind: Deployment
metadata:
  name: estimator-mpc
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: estimator-mpc}
  template:
    metadata:
      labels: {app.kubernetes.io/name: estimator-mpc}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9354"}
    spec:
      containers:
        - name: service
          image: sonodrill-service
          args:
            - estimator-mpc
            - --listen=0.0.0.0
            - --tls=/run/tls
            - --address=tracking-gateway=tracking-gateway:7351
            - --address=registration=registration:7353
            - --address=robot-gateway=robot-gateway:7355
          ports:
            - {name: grpc, containerPort: 7354}
            - {name: metrics, containerPort: 9354}
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {memory: 1Gi}
          volumeMounts:
            - {name: key, mountPath: /run/tls, readOnly: true}
      volumes:
        - {name: key, secret: {secretName: estimator-mpc-key, defaultMode: 0440}}
---
apiVersion: v1
kind: Service
metadata:
  name: estimator-mpc
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: estimator-mpc}
  ports:
    - {name: grpc, port: 7354}
    - {name: metrics, port: 9354}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: estimator-mpc
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: estimator-mpc}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchExpressions:
              - {key: app.kubernetes.io/name, operator: In, values: [simulator]}
      ports:
        - port: grpc
