"""Serves the lab: with gunicorn, or with waitress where gunicorn does not run."""

import errno
import os
import socket
import sys
import threading
import webbrowser
from typing import Any

import click

from .. import create_app
from ..web import gunicorn_settings
from .files import BAD_INPUT


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 serves a class.")
@click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True)
@click.option("--workers", type=click.IntRange(1), help="Processes. One for each core, up to 4.")
@click.option("--no-browser", is_flag=True, help="Do not open the lab in a browser.")
def serve(host: str, port: int, workers: int | None, no_browser: bool) -> None:
    """Serve the lab."""
    listener = _listen(host, port)
    port = listener.getsockname()[1]
    everywhere = host in ("0.0.0.0", "::")
    url = _url("127.0.0.1" if everywhere else host, port)
    click.echo(f"Crashlab is at {url}  (Ctrl+C stops it)")
    for address in _own_addresses() if everywhere else ():
        click.echo(f"For the class: {_url(address, port)}")
    if not no_browser and _has_screen():
        opener = threading.Timer(0.8, webbrowser.open, [url])
        opener.daemon = True
        opener.start()
    if os.name == "nt":
        serve_with_waitress(listener)
    else:
        _serve_with_gunicorn(listener, workers)


def _url(host: str, port: int) -> str:
    name = f"[{host}]" if ":" in host else host
    return f"http://{name}:{port}{os.environ.get('SCRIPT_NAME', '')}/"


def _has_screen() -> bool:
    """Without one, `webbrowser` would start a text browser in this terminal."""
    return sys.platform != "linux" or bool({"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys())


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=2048)
    except (OSError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            message = f"Port {port} is already in use. Try: crashlab serve --port {port + 1}"
        else:
            message = f"Cannot listen on {host} port {port}: {error}"
        click.echo(message, err=True)
        sys.exit(BAD_INPUT)


def _own_addresses() -> list[str]:
    """Connecting a UDP socket sends nothing. It only asks which address routes outward."""
    try:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            probe.connect(("192.0.2.1", 9))
            return [probe.getsockname()[0]]
    except OSError:
        return [socket.gethostname()]


def serve_with_waitress(listener: socket.socket) -> None:
    import waitress

    prefix = os.environ.get("SCRIPT_NAME", "")
    waitress.serve(
        create_app(), sockets=[listener], threads=8, connection_limit=500, url_prefix=prefix
    )


def _serve_with_gunicorn(listener: socket.socket, workers: int | None) -> None:
    from gunicorn.app.base import BaseApplication  # type: ignore[import-untyped]

    chosen = {"bind": f"fd://{listener.detach()}", "workers": workers or gunicorn_settings.workers}

    class Server(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name, value in (vars(gunicorn_settings) | chosen).items():
                if name in self.cfg.settings:
                    self.cfg.set(name, value)

        def load(self) -> Any:
            return create_app()

    Server().run()
