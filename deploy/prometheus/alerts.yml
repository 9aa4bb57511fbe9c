# Gauges of the data set are taken with max(), because every API process reports the same ones.
groups:
  - name: newsweave
    rules:
      - alert: NewsweavePipelineStalled
        expr: >
          max by (stage) (newsweave_lag_messages) > 0
          unless sum by (stage) (rate(newsweave_articles_total[5m])) > 0
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "Articles are waiting for the {{ $labels.stage }}, and it handles none."

      - alert: NewsweaveLagGrowing
        # Intake holds back at max_backlog (2,000), so a lag near that has stopped growing and is no better.
        expr: >
          max by (stage) (newsweave_lag_messages) > 1500
          or (max by (stage) (newsweave_lag_messages) > 200
          and max by (stage) (deriv(newsweave_lag_messages[15m])) > 0)
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.stage }} is falling behind; add another."

      - alert: NewsweaveFeedsFailing
        expr: max(newsweave_failing_feeds) / max(newsweave_feeds) > 0.25
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "Over a quarter of the feeds are failing; `newsweave feeds list` says why."

      - alert: NewsweaveCommunitiesStale
        # Without new articles there is nothing to mine, and an old run is no fault.
        expr: >
          sum(increase(newsweave_articles_total{stage="updater", outcome="applied"}[20m] offset 10m)) > 0
          unless max(newsweave_mining_age_seconds) < 1800
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Articles are being counted, but nothing has been mined for half an hour."

      - alert: NewsweaveStageMissing
        expr: max by (stage) (newsweave_stage_processes) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "No {{ $labels.stage }} is running."

      - alert: NewsweaveUnreachable
        expr: absent(newsweave_servers_up == 1)
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "The API is down, or it cannot reach Redis or Kafka."

      - alert: NewsweaveDeadLetters
        expr: max(newsweave_dead_letters) > max(newsweave_dead_letters offset 1h)
        labels: {severity: info}
        annotations:
          summary: "Articles went to dead letters in the last hour; `newsweave dead-letters list` says why."
