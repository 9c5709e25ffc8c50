# Plays the patient and the devices, and serves the operator's page. When an operation ends, the container starts again,
# and the next one waits for Start.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: simulator
spec:
  replicas: 0 # kubectl scale deployment simulator --replicas=1
  strategy: {type: Recreate}
  selector:
    matchLabels: {app.kubernetes.io/name: simulator}
  template:
    metadata:
      labels: {app.kubernetes.io/name: simulator}
    spec:
      affinity:
        podAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - topologyKey: kubernetes.io/hostname
              labelSelector:
                matchLabels: {app.kubernetes.io/component: pipeline}
      containers:
        - name: simulator
          image: sonodrill
          command: [/opt/sonodrill/container/operate.sh, simulator]
          args:
            - --listen=0.0.0.0
            - --tls=/run/tls
            - --page-port=7350
            - --attended
            - --address=tracking-gateway=tracking-gateway:7351
            - --address=segmentation=segmentation:7352
            - --address=registration=registration:7353
            - --address=estimator-mpc=estimator-mpc:7354
            - --address=robot-gateway=robot-gateway:7355
            - --address=drill-arm=robot-gateway:30200
            - --address=probe-arm=robot-gateway:30201
          ports:
            - {name: page, containerPort: 7350}
            - {name: scanner, containerPort: 18944}
            - {name: tracker, containerPort: 18945}
          readinessProbe: {tcpSocket: {port: page}, periodSeconds: 5}
          resources:
            requests: {cpu: "2", memory: 3Gi}
            limits: {memory: 3Gi}
          volumeMounts:
            - {name: key, mountPath: /run/tls, readOnly: true}
            - {name: recordings, mountPath: /data}
      volumes:
        - {name: key, secret: {secretName: operator-key, defaultMode: 0440}}
        - {name: recordings, persistentVolumeClaim: {claimName: recordings}}
---
# Headless, so that the name gives the pod's own address, which its FRI datagrams come from.
apiVersion: v1
kind: Service
metadata:
  name: simulator
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/name: simulator}
  ports:
    - {name: scanner, port: 18944}
    - {name: tracker, port: 18945}
---
# No pod may reach the page. 'kubectl port-forward' does.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: simulator
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: simulator}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: tracking-gateway}
      ports:
        - port: scanner
        - port: tracker
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: recordings
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 20Gi}
