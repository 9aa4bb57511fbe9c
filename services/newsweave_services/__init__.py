"""The processes of newsweave: its stages, their supervisor, and the command line."""

import atexit
import gc

# These processes hold large heaps with hardly a cycle in them. At Python's default of a collection for every
# 700 objects, a fifth of a scheduler's time goes to the collector, and so does the tail of the API's latency.
gc.set_threshold(50_000)
# The interpreter's last collections would walk every imported module, just before the memory is given back.
atexit.register(gc.freeze)
