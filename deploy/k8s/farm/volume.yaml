# Its storage class must offer ReadWriteMany, file locks and atomic renames, as NFS 4 and CephFS do.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: farm
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: {storage: 20Gi}
---
# An idle pod on that volume, for 'kubectl cp' to bring cases and take results.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: farm-files
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: farm-files}
  template:
    metadata:
      labels: {app.kubernetes.io/name: farm-files}
    spec:
      terminationGracePeriodSeconds: 1
      containers:
        - name: files
          image: sonodrill
          command: [sleep, infinity]
          resources:
            requests: {cpu: 10m, memory: 64Mi}
            limits: {memory: 256Mi}
          volumeMounts:
            - {name: farm, mountPath: /farm}
      volumes:
        - {name: farm, persistentVolumeClaim: {claimName: farm}}
