"""What every stage runs on: the worker loop, the supervisor, retries and signals. It imports no stage."""
