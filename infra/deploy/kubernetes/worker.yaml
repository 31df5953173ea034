apiVersion: apps/v1
kind: Deployment
metadata:
  name: citewell-worker
spec:
  replicas: 2
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: &labels {app.kubernetes.io/name: citewell, app.kubernetes.io/component: worker}
  template:
    metadata:
      labels: *labels
    spec:
      # Above CITEWELL_DRAIN_SECONDS. Nothing is routed to a worker, so it needs no pause.
      terminationGracePeriodSeconds: 45
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector: {matchLabels: *labels}
      automountServiceAccountToken: false
      # They would add variables such as CITEWELL_PORT, which look like settings.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      volumes:
        - name: tmp
          emptyDir: {sizeLimit: 4Gi}
      containers:
        - name: worker
          image: citewell
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
          envFrom:
            - configMapRef: {name: citewell}
            - secretRef: {name: citewell}
          args: [worker]
          ports:
            # The one after CITEWELL_METRICS_PORT.
            - {name: metrics, containerPort: 9465}
          # The port opens once the database has this release's schema.
          startupProbe:
            tcpSocket: {port: metrics}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            tcpSocket: {port: metrics}
            failureThreshold: 6
          resources:
            requests: {cpu: "1", memory: 1Gi}
            # Three parsers at CITEWELL_PARSER_MEMORY_BYTES, and the worker itself.
            limits: {memory: 7Gi}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: citewell-worker
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: citewell, app.kubernetes.io/component: worker}
