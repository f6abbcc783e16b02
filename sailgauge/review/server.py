"""Serve an album on loopback."""

import os
import socket
from contextlib import suppress

import uvicorn

from sailgauge.errors import InputError
from sailgauge.review.album import Album
from sailgauge.review.app import build_app
from sailgauge.review.guard import LOOPBACK
from sailgauge.review.survey import Survey


class Server:
    """It listens from the moment it is made, so that its address can be opened before `run` is reached."""

    def __init__(self, album: Album, port: int = 0, units: str = "metric", jobs: int = 1) -> None:
        self._survey = Survey(album, jobs)
        try:
            self._socket = socket.create_server((LOOPBACK, port))
        except OSError as error:
            cause = f"port {port} cannot be used ({os.strerror(error.errno or 0)})"
            raise InputError("--port", cause, "leave the option out, and a free port is taken") from error
        port = self._socket.getsockname()[1]
        self.url = f"http://{LOOPBACK}:{port}/"
        app = build_app(album, self._survey, port, units)
        config = uvicorn.Config(
            app, log_config=None, log_level="error", ws="none", lifespan="off", proxy_headers=False
        )
        self._uvicorn = uvicorn.Server(config)

    def run(self) -> None:
        """Answer until Ctrl-C or `stop`."""
        self._survey.start()
        try:
            with self._socket, suppress(KeyboardInterrupt):
                self._uvicorn.run([self._socket])
        finally:
            self._survey.stop()

    def stop(self) -> None:
        """From another thread."""
        self._uvicorn.should_exit = True
