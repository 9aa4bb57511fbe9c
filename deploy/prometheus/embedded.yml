# For `newsweave up` on this machine, where one address covers every stage.
global:
  scrape_interval: 15s
  evaluation_interval: 30s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: newsweave
    static_configs:
      - targets: ["127.0.0.1:8420"]
