"""`make bench` runs every part. `make bench ARGS=steps` runs one."""

import os
import sys

from . import browser, engine, lecture_hall, steps

PARTS = {"steps": steps, "engine": engine, "browser": browser, "class": lecture_hall}

os.environ["no_proxy"] = "127.0.0.1"
for name in sys.argv[1:] or PARTS:
    for figure in PARTS[name].figures():
        print(figure, flush=True)
