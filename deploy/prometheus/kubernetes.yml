# For a Prometheus in the cluster's namespace `monitoring`, which the network policies let in. It must be allowed to list
# and watch the pods of `sonodrill`. With a Prometheus of your own, copy the job and load the rules.
global:
  scrape_interval: 1s
  scrape_timeout: 1s
  evaluation_interval: 1s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: sonodrill
    kubernetes_sd_configs: [{role: pod, namespaces: {names: [sonodrill]}}]
    relabel_configs:
      - source_labels: [__meta_kubernetes_pod_annotation_prometheus_io_scrape, __meta_kubernetes_pod_phase]
        regex: true;Running
        action: keep
      - source_labels: [__meta_kubernetes_pod_ip, __meta_kubernetes_pod_annotation_prometheus_io_port]
        separator: ":"
        target_label: __address__
      - source_labels: [__meta_kubernetes_pod_label_app_kubernetes_io_name]
        target_label: job
      - source_labels: [__meta_kubernetes_pod_name]
        target_label: instance
      # The Prometheus Adapter finds a pod's metrics by these two.
      - source_labels: [__meta_kubernetes_namespace]
        target_label: namespace
      - source_labels: [__meta_kubernetes_pod_name]
        target_label: pod
      - source_labels: [job]
        regex: study|triton
        replacement: 5s
        target_label: __scrape_interval__
