# Tags the clips on the claim `sample-library` in eight shards, a file of JSON Lines each, on the
# claim `sample-tags`. Both claims are yours to make.
apiVersion: batch/v1
kind: Job
metadata:
  name: tag-library
spec:
  completionMode: Indexed
  completions: 8
  parallelism: 8
  template:
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 65532
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: tag
          image: timbrel:0.1.0
          command: [sh, -c]
          # Status 1 with output means that some files failed, and their lines say why.
          args:
            - |
              out=/tags/$JOB_COMPLETION_INDEX.jsonl
              timbrel classify /library --shard "$JOB_COMPLETION_INDEX/8" --format jsonl >"$out" ||
                { [ $? = 1 ] && [ -s "$out" ]; }
          resources:
            requests: {cpu: "2", memory: 256Mi}
            limits: {cpu: "2", memory: 1Gi}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: library, mountPath: /library, readOnly: true}
            - {name: tags, mountPath: /tags}
      volumes:
        - name: library
          persistentVolumeClaim: {claimName: sample-library, readOnly: true}
        - name: tags
          persistentVolumeClaim: {claimName: sample-tags}
