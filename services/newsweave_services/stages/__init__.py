"""The pipeline: crawler, extractor, updater, scheduler and notifier. Each has a `run(settings, stop)`."""
