# Point your ingress at this one.
apiVersion: v1
kind: Service
metadata:
  name: citewell
spec:
  selector: {app.kubernetes.io/name: citewell, app.kubernetes.io/component: api}
  ports:
    - {name: http, port: 80, targetPort: http}
---
# For Prometheus to find each API and worker, ready or not.
apiVersion: v1
kind: Service
metadata:
  name: citewell-metrics
  labels: {app.kubernetes.io/name: citewell, app.kubernetes.io/component: metrics}
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/name: citewell}
  ports:
    - {name: metrics, port: 9464, targetPort: metrics}
