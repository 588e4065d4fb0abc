global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: relprop
    static_configs:
      - targets: ["relprop-1:9464", "relprop-2:9464"]
  - job_name: haproxy
    static_configs:
      - targets: ["haproxy:8404"]
