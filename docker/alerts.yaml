# Rules for Prometheus: name this file under `rule_files`. They expect the job to be called timbrel.
# The bounds are starting points, to be set by your own traffic.
groups:
  - name: timbrel-service
    rules:
      - alert: TimbrelDown
        expr: absent(up{job="timbrel"} == 1)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No replica answers.
      - alert: TimbrelFailing
        expr: >
          sum(rate(timbrel_calls_total{code=~"INTERNAL|UNKNOWN|DATA_LOSS|DEADLINE_EXCEEDED"}[5m]))
          / sum(rate(timbrel_calls_total[5m])) > 0.01
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value | humanizePercentage }} of calls fail in the server or time out."
      - alert: TimbrelOverloaded
        expr: >
          sum(rate(timbrel_calls_total{code="RESOURCE_EXHAUSTED"}[5m]))
          / sum(rate(timbrel_calls_total[5m])) > 0.05
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of calls are refused; add replicas."
      - alert: TimbrelSlow
        expr: >
          histogram_quantile(0.95, sum by (le) (rate(timbrel_call_seconds_bucket{method="Classify"}[5m]))) > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: One Classify in twenty takes over a second.

  # These compare a model's last hour with the day before it, once it has given 100 answers in the hour.
  - name: timbrel-drift
    rules:
      - record: model:timbrel_answers:increase1h
        expr: sum by (model) (increase(timbrel_model_answers_total[1h]))
      - record: model:timbrel_uncertain_answers:share1h
        expr: >
          sum by (model) (increase(timbrel_uncertain_answers_total[1h]))
          / (model:timbrel_answers:increase1h >= 100)
      - alert: TimbrelMostlyUncertain
        expr: model:timbrel_uncertain_answers:share1h > 0.6
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.model }} doubts most of its answers."
      - alert: TimbrelDoubtRising
        expr: >
          model:timbrel_uncertain_answers:share1h
          - avg_over_time(model:timbrel_uncertain_answers:share1h[1d] offset 1h) > 0.15
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.model }} doubts more than it did; its clips may have changed."
      - alert: TimbrelAnswersShifted
        expr: >
          sum by (model, content, label) (increase(timbrel_answers_total[1h]))
          / on (model) group_left () (model:timbrel_answers:increase1h >= 100)
          - (
            sum by (model, content, label) (increase(timbrel_answers_total[1d] offset 1h))
            or sum by (model, content, label) (timbrel_answers_total) * 0
          )
          / on (model) group_left ()
          (sum by (model) (increase(timbrel_model_answers_total[1d] offset 1h)) >= 100) > 0.25
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.model }} answers {{ $labels.content }} {{ $labels.label }} far more often than it did."
