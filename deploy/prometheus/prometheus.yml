# For docker-compose.yml. The rules and the dashboards take the label `job` for the service's name.
global:
  # An operation lasts under half a minute.
  scrape_interval: 1s
  scrape_timeout: 1s
  evaluation_interval: 1s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: tracking-gateway
    static_configs: [{targets: ["tracking-gateway:9351"]}]
  - job_name: segmentation
    static_configs: [{targets: ["segmentation:9352"]}]
  - job_name: registration
    static_configs: [{targets: ["registration:9353"]}]
  - job_name: estimator-mpc
    static_configs: [{targets: ["estimator-mpc:9354"]}]
  - job_name: robot-gateway
    static_configs: [{targets: ["robot-gateway:9355"]}]

  # Up only with its profile, so no rule minds its absence.
  - job_name: triton
    scrape_interval: 5s
    static_configs: [{targets: ["triton:8002"]}]

  # To watch a study, list its --metrics addresses in studies.yml beside this file: [{targets: ["HOST:9356"]}]
  - job_name: study
    scrape_interval: 5s
    scrape_timeout: 5s
    file_sd_configs: [{files: [studies.yml]}]
