apiVersion: 1
providers:
  - name: Sonodrill
    folder: Sonodrill
    type: file
    disableDeletion: true
    allowUiUpdates: false
    options: {path: /etc/grafana/dashboards}
