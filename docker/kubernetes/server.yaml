apiVersion: apps/v1
kind: Deployment
metadata:
  name: timbrel
spec:
  selector:
    matchLabels: {app: timbrel}
  template:
    metadata:
      labels: {app: timbrel}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9090"}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: server
          image: timbrel:0.1.0
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: metrics, containerPort: 9090}
          env:
            - {name: TIMBREL_METRICS, value: "0.0.0.0:9090"}
            - {name: TIMBREL_DRAIN_DELAY, value: "10"}
            - {name: TIMBREL_BODY_BYTES, value: "536870912"}
            - {name: TIMBREL_MAX_TRAINING_CLIPS, value: "30000"}
            - name: TIMBREL_ADMIN_TOKEN
              valueFrom:
                secretKeyRef: {name: timbrel-tokens, key: admin, optional: true}
            - name: TIMBREL_CLASSIFY_TOKEN
              valueFrom:
                secretKeyRef: {name: timbrel-tokens, key: classify, optional: true}
          # These probes cannot speak TLS; with it, run `timbrel health`, without flags, as an exec probe.
          readinessProbe:
            grpc: {port: 50051}
            periodSeconds: 3
          livenessProbe:
            grpc: {port: 50051}
            periodSeconds: 20
            timeoutSeconds: 5
          resources:
            requests: {cpu: "1", memory: 256Mi}
            # Twice TIMBREL_BODY_BYTES, 160Mi for each of the two cores, and 704Mi for the models and
            # a training: see "Memory" in docs/operations.md.
            limits: {cpu: "2", memory: 2Gi}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: models, mountPath: /models}
      volumes:
        - name: models
          persistentVolumeClaim: {claimName: timbrel-models}
---
# Headless, so that its name gives every replica's address and clients balance over them.
apiVersion: v1
kind: Service
metadata:
  name: timbrel
spec:
  clusterIP: None
  selector: {app: timbrel}
  ports:
    - {name: grpc, port: 50051, appProtocol: grpc}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: timbrel
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: timbrel}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: timbrel
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: timbrel}
---
# Every replica shares it. Its file system must have hard links, as NFS and CephFS do.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: timbrel-models
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: {storage: 2Gi}
