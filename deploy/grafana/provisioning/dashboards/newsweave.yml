apiVersion: 1
providers:
  - name: newsweave
    type: file
    options:
      path: /etc/grafana/dashboards
