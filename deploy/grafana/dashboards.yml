apiVersion: 1
providers:
  - name: relprop
    type: file
    options: {path: /etc/grafana/dashboards}
