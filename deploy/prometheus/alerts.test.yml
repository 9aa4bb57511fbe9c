# promtool test rules deploy/prometheus/alerts.test.yml
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: a stage that stops is reported, and a busy one beside it is not
    interval: 1m
    input_series:
      - {series: 'newsweave_lag_messages{stage="extractor"}', values: 40x40}
      - {series: 'newsweave_lag_messages{stage="updater"}', values: 40x40}
      - {series: 'newsweave_articles_total{stage="extractor", outcome="extracted"}', values: 0+10x9 100x30}
      - {series: 'newsweave_articles_total{stage="updater", outcome="applied"}', values: 0+10x40}
    alert_rule_test:
      - {eval_time: 15m, alertname: NewsweavePipelineStalled, exp_alerts: []}
      - eval_time: 30m
        alertname: NewsweavePipelineStalled
        exp_alerts:
          - exp_labels: {stage: extractor, severity: critical}
            exp_annotations: {summary: "Articles are waiting for the extractor, and it handles none."}

  - name: a quiet night is neither a stall nor stale
    interval: 1m
    input_series:
      - {series: 'newsweave_lag_messages{stage="updater"}', values: 0x90}
      - {series: 'newsweave_articles_total{stage="updater", outcome="applied"}', values: 0+10x4 50x85}
      - {series: newsweave_mining_age_seconds, values: 0x4 0+60x85}
    alert_rule_test:
      - {eval_time: 90m, alertname: NewsweavePipelineStalled, exp_alerts: []}
      - {eval_time: 45m, alertname: NewsweaveCommunitiesStale, exp_alerts: []}
      - {eval_time: 90m, alertname: NewsweaveCommunitiesStale, exp_alerts: []}

  - name: a lag that grows or stays at the cap is reported, and one that drains is not
    interval: 1m
    input_series:
      - {series: 'newsweave_lag_messages{stage="extractor"}', values: 0+30x59 2000x60}
      - {series: 'newsweave_lag_messages{stage="updater"}', values: 1400-10x120}
    alert_rule_test:
      - {eval_time: 10m, alertname: NewsweaveLagGrowing, exp_alerts: []}
      - eval_time: 30m
        alertname: NewsweaveLagGrowing
        exp_alerts: &behind
          - exp_labels: {stage: extractor, severity: warning}
            exp_annotations: {summary: The extractor is falling behind; add another.}
      - {eval_time: 110m, alertname: NewsweaveLagGrowing, exp_alerts: *behind}

  - name: one failing feed in ten is tolerated, and four are not
    interval: 1m
    input_series:
      - {series: newsweave_feeds, values: 10x100}
      - {series: newsweave_failing_feeds, values: 1x49 4x50}
    alert_rule_test:
      - {eval_time: 45m, alertname: NewsweaveFeedsFailing, exp_alerts: []}
      - eval_time: 90m
        alertname: NewsweaveFeedsFailing
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Over a quarter of the feeds are failing; `newsweave feeds list` says why."}

  - name: communities go stale when news flows and mining has stopped
    interval: 1m
    input_series:
      - {series: 'newsweave_articles_total{stage="updater", outcome="applied"}', values: 0+10x90}
      - {series: newsweave_mining_age_seconds, values: 10x39 10+60x50}
    alert_rule_test:
      - {eval_time: 40m, alertname: NewsweaveCommunitiesStale, exp_alerts: []}
      - eval_time: 80m
        alertname: NewsweaveCommunitiesStale
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Articles are being counted, but nothing has been mined for half an hour."}

  - name: a missing stage, a lost server and a new dead letter
    interval: 1m
    input_series:
      - {series: 'newsweave_stage_processes{stage="crawler"}', values: 1x69 0x20}
      - {series: 'newsweave_stage_processes{stage="extractor"}', values: 2x90}
      - {series: newsweave_servers_up, values: 1x69 0x20}
      - {series: newsweave_dead_letters, values: 3x69 4x20}
    alert_rule_test:
      - {eval_time: 65m, alertname: NewsweaveStageMissing, exp_alerts: []}
      - {eval_time: 65m, alertname: NewsweaveUnreachable, exp_alerts: []}
      - {eval_time: 65m, alertname: NewsweaveDeadLetters, exp_alerts: []}
      - eval_time: 80m
        alertname: NewsweaveStageMissing
        exp_alerts:
          - exp_labels: {stage: crawler, severity: critical}
            exp_annotations: {summary: No crawler is running.}
      - eval_time: 80m
        alertname: NewsweaveUnreachable
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "The API is down, or it cannot reach Redis or Kafka."}
      - eval_time: 80m
        alertname: NewsweaveDeadLetters
        exp_alerts:
          - exp_labels: {severity: info}
            exp_annotations:
              summary: "Articles went to dead letters in the last hour; `newsweave dead-letters list` says why."
