# Needs the secrets relprop-tls and relprop-tokens, and your image. See docs/operations.md.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: relprop
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: relprop}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    metadata:
      labels: {app.kubernetes.io/name: relprop}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9464"}
    spec:
      automountServiceAccountToken: false
      # The links would be RELPROP_* variables too.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 140
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: relprop}
      containers:
        - name: relprop
          image: relprop
          imagePullPolicy: IfNotPresent
          env:
            - {name: RELPROP_TLS_CERT, value: /run/tls/tls.crt}
            - {name: RELPROP_TLS_KEY, value: /run/tls/tls.key}
            - {name: RELPROP_TOKEN_FILE, value: /run/tokens/tokens}
            # The kubelet's gRPC probes do not speak TLS.
            - {name: RELPROP_HEALTH_LISTEN, value: "0.0.0.0:50052"}
            # The default would count the node's cores, not the pod's.
            - {name: RELPROP_WORKERS, value: "2"}
            # A Service balances connections, so new pods get calls only as clients reconnect.
            - {name: RELPROP_MAX_CONNECTION_AGE_S, value: "60"}
            - {name: RELPROP_DRAIN_DELAY_S, value: "5"}
            - {name: RELPROP_DRAIN_TIMEOUT_S, value: "125"}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: health, containerPort: 50052}
            - {name: metrics, containerPort: 9464}
          startupProbe:
            grpc: {port: 50052}
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 300
          readinessProbe:
            grpc: {port: 50052}
            periodSeconds: 5
            timeoutSeconds: 5
          livenessProbe:
            grpc: {port: 50052, service: liveness}
            periodSeconds: 10
            timeoutSeconds: 10
          resources:
            requests: {cpu: "2", memory: 1Gi}
            limits: {memory: 3Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /run/tls, readOnly: true}
            - {name: tokens, mountPath: /run/tokens, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: relprop-tls, defaultMode: 0440}
        - name: tokens
          secret: {secretName: relprop-tokens, defaultMode: 0440}
---
apiVersion: v1
kind: Service
metadata:
  name: relprop
spec:
  selector: {app.kubernetes.io/name: relprop}
  ports:
    - {name: grpc, port: 50051, targetPort: grpc}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: relprop
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: relprop}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    # Small calls run on one thread, so a pod can be saturated at half of its two cores.
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 40}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: relprop
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: relprop}
