# For compose.yaml. Each service's name resolves to all of its replicas.
global:
  scrape_interval: 15s
  evaluation_interval: 30s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: newsweave
    authorization:
      credentials_file: /run/secrets/token
    static_configs:
      - targets: ["api:8420"]
    dns_sd_configs:
      - names: [crawler, extractor, updater, scheduler]
        type: A
        port: 9420
