"""Settings for gunicorn. `crashlab serve` uses them, and so does `-c python:` with this module."""

import gc
import os

workers = min(os.cpu_count() or 1, 4)
worker_class = "gthread"
# A silent or slow client holds a thread. Threads start only when needed, so allow one for each.
threads = 1000
worker_connections = 2000
keepalive = 75
graceful_timeout = 3
preload_app = True
loglevel = "warning"
control_socket_disable = True
# The longest link has to fit in the request line, and again in htmx's HX-Current-URL header.
limit_request_line = 8190
limit_request_field_size = 16384


def post_worker_init(_worker: object) -> None:
    """A full collection walks every cached step and frees none, while the class waits."""
    gc.freeze()
    gc.set_threshold(5000, 10, 200)
