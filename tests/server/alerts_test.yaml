# For `promtool test rules`: five calm hours, and then two in which everything goes wrong.
rule_files: [../../docker/alerts.yaml]
evaluation_interval: 1m
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="timbrel"}', values: 1+0x410 0+0x10}
      - {series: 'timbrel_calls_total{code="OK"}', values: 0+10x420}
      - {series: 'timbrel_calls_total{code="INTERNAL"}', values: 0+0x300 5+5x120}
      - {series: 'timbrel_calls_total{code="RESOURCE_EXHAUSTED"}', values: 0+0x300 5+5x120}
      - {series: 'timbrel_call_seconds_bucket{method="Classify",le="1"}', values: 0+10x300 3000+0x120}
      - {series: 'timbrel_call_seconds_bucket{method="Classify",le="10"}', values: 0+10x420}
      - {series: 'timbrel_call_seconds_bucket{method="Classify",le="+Inf"}', values: 0+10x420}
      - {series: 'timbrel_model_answers_total{model="m@1"}', values: 0+10x420}
      - {series: 'timbrel_uncertain_answers_total{model="m@1"}', values: 0+1x300 309+9x120}
      - {series: 'timbrel_answers_total{model="m@1",content="hit",label="kick"}', values: 0+10x300 3001+1x120}
      - {series: 'timbrel_answers_total{model="m@1",content="speech",label="tom"}', values: _x300 0+9x120}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 299m, exp_samples: []}
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 420m
        exp_samples:
          - {labels: '{alertname="TimbrelDown"}', value: 1}
          - {labels: '{alertname="TimbrelFailing"}', value: 1}
          - {labels: '{alertname="TimbrelOverloaded"}', value: 1}
          - {labels: '{alertname="TimbrelSlow"}', value: 1}
          - {labels: '{alertname="TimbrelMostlyUncertain"}', value: 1}
          - {labels: '{alertname="TimbrelDoubtRising"}', value: 1}
          - {labels: '{alertname="TimbrelAnswersShifted"}', value: 1}
