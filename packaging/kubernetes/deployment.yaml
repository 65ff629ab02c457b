apiVersion: apps/v1
kind: Deployment
metadata:
  name: privet
spec:
  replicas: 3
  minReadySeconds: 5
  strategy:
    type: RollingUpdate
    # An old pod is stopped only once a new one has verified a bundle and is ready.
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  selector:
    matchLabels: { app.kubernetes.io/name: privet }
  template:
    metadata:
      labels: { app.kubernetes.io/name: privet }
    spec:
      # More than PRIVET_DRAIN and PRIVET_STOP_TIMEOUT together.
      terminationGracePeriodSeconds: 330
      automountServiceAccountToken: false
      # The variables of a service named privet would look like settings.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: privet }
      containers:
        - name: proxy
          image: privet-proxy
          args: ["$(BUNDLE)"]
          envFrom:
            - configMapRef: { name: privet-settings }
          env:
            - { name: PRIVET_PUBLIC_KEY, value: /etc/privet/team.pub }
            - { name: PRIVET_LOG_FORMAT, value: json }
            # After SIGTERM a pod goes on accepting clients until every node has stopped sending them.
            - { name: PRIVET_DRAIN, value: "10" }
            # Downloads and busy tunnels then get this long to finish.
            - { name: PRIVET_STOP_TIMEOUT, value: "300" }
          ports:
            - { name: proxy, containerPort: 8118 }
            - { name: admin, containerPort: 9118 }
          readinessProbe:
            httpGet: { path: /healthz, port: admin }
            periodSeconds: 2
            timeoutSeconds: 2
          # /healthz would restart a pod that only waits for the bundle's host.
          livenessProbe:
            httpGet: { path: /status, port: admin }
            periodSeconds: 10
            timeoutSeconds: 5
          resources:
            requests: { cpu: 100m, memory: 128Mi }
            limits: { memory: 512Mi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: keys, mountPath: /etc/privet, readOnly: true }
            - { name: state, mountPath: /var/lib/privet }
      volumes:
        - name: keys
          configMap: { name: privet-keys }
        - name: state
          emptyDir: {}
