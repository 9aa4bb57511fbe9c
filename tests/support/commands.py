"""The command line, run in the test's own process."""

import contextlib
import io
import json
import os
from dataclasses import dataclass
from unittest import mock

from newsweave_services.cli import main


@dataclass
class Result:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


class Commands:
    def __init__(self, settings):
        self.settings = settings

    def __call__(self, *arguments, stdin=""):
        out, err, typed = (
            io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", newline="", write_through=True)
            for content in (b"", b"", stdin.encode())
        )
        code = 0
        with (
            mock.patch.dict(os.environ, self.settings.environment()),
            mock.patch("sys.stdin", typed),
            contextlib.redirect_stdout(out),
            contextlib.redirect_stderr(err),
        ):
            try:
                main([str(argument) for argument in arguments])
            except SystemExit as stop:
                code = stop.code or 0
        return Result(code, out.buffer.getvalue().decode(), err.buffer.getvalue().decode())
