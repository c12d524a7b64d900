"""The cost of a step over HTTP, against the cheapest reply that the server has."""

import re
import socket
import time
from collections.abc import Iterator
from statistics import median

from scripts.server import Server
from webapp.language.links import pack
from webapp.language.scenarios import parse_scenario, play

from .workload import scenario

_HEADERS = "Host: bench\r\nHX-Request: true\r\nAccept-Encoding: gzip\r\nAccept-Language: en\r\n"


def _timed(connection: socket.socket, path: str) -> float:
    """A bare socket, since a client library would add the same cost to both sides of the ratio."""
    start = time.perf_counter()
    connection.sendall(f"GET {path} HTTP/1.1\r\n{_HEADERS}\r\n".encode())
    reply = b""
    while b"\r\n\r\n" not in reply:
        reply += connection.recv(65536)
    head, _, body = reply.partition(b"\r\n\r\n")
    length = re.search(rb"Content-Length: (\d+)", head)
    assert length and head.startswith(b"HTTP/1.1 200"), head
    while len(body) < int(length[1]):
        body += connection.recv(65536)
    return time.perf_counter() - start


def _fresh_steps(operations: int, algorithm: str) -> Iterator[tuple[str, bool]]:
    """Each step once, in order. The first of a scenario runs it, so that one is not counted."""
    for seed in range(1000):
        text = scenario(operations, seed, algorithm)
        token = pack(text)
        for step in range(len(play(parse_scenario(text)).steps)):
            yield f"/s/{token}?step={step}&lang=en", step > 0


def figures() -> Iterator[str]:
    with (
        Server("--workers", "1") as server,
        socket.create_connection(("127.0.0.1", server.port)) as connection,
    ):
        for algorithm in ("undo-redo", "aries", "shadow"):
            sources = {count: _fresh_steps(count, algorithm) for count in (30, 300)}
            times: dict[int, list[float]] = {0: [], 30: [], 300: []}
            for _ in range(2500):
                times[0].append(_timed(connection, "/healthz"))
                for count, source in sources.items():
                    path, counted = next(source)
                    times[count] += [_timed(connection, path)][:counted]
            bare, small, big = (median(times[count]) for count in times)
            yield (
                f"a new step, {algorithm}: {small / bare:.2f}x /healthz for 30 operations and "
                f"{big / bare:.2f}x for 300 (target 3x); 300 against 30: {big / small:.2f}x "
                f"(target 1.5x); /healthz takes {bare * 1000:.2f} ms"
            )
