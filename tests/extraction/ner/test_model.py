"""The download, from a hub on loopback that serves a tiny model."""

import hashlib
import json
import os
import subprocess
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from safetensors.numpy import save

from newsweave.extraction.ner import model

PREPARE = """
import json, sys
from newsweave import NewsweaveError, Settings
from newsweave.extraction.ner import model
model._TESTED = json.loads(sys.argv[2])
try:
    model.prepare(Settings(cache_dir=sys.argv[1]))
except NewsweaveError as error:
    sys.exit(str(error))
"""


def tiny_model():
    layer = "bert.encoder.layer.0"
    square = [f"{layer}.attention.self.{part}" for part in ("query", "key", "value")]
    square += [f"{layer}.{part}.dense" for part in ("attention.output", "intermediate", "output")]
    norms = [
        f"{part}.LayerNorm" for part in ("bert.embeddings", f"{layer}.attention.output", f"{layer}.output")
    ]
    tables = [f"bert.embeddings.{part}_embeddings" for part in ("word", "token_type", "position")]
    weights = {f"{name}.weight": np.eye(2, dtype="f") for name in (*square, *tables, "classifier")}
    weights |= {f"{name}.weight": np.ones(2, "f") for name in norms}
    weights |= {f"{name}.bias": np.zeros(2, "f") for name in (*square, *norms, "classifier")}
    config = {"id2label": {0: "O", 1: "B-PER"}, "num_hidden_layers": 1, "num_attention_heads": 1}
    return {
        "config.json": json.dumps(config | {"layer_norm_eps": 1e-12}).encode(),
        "vocab.txt": b"[UNK]\nAda\n",
        "model.safetensors": save(weights),
    }


@contextmanager
def hub(files):
    class Handler(BaseHTTPRequestHandler):
        def do_HEAD(self):
            body = files.get(self.path.rpartition("/")[2], b"")
            self.send_response(200 if body else 404)
            self.send_header("Content-Length", len(body))
            self.send_header("ETag", hashlib.sha256(body).hexdigest())
            self.send_header("X-Repo-Commit", "0" * 40)
            self.end_headers()
            return body

        def do_GET(self):
            self.wfile.write(self.do_HEAD())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.mark.parametrize(
    ("changed", "converted", "said"),
    [
        ({}, True, ""),
        (
            {"vocab.txt": b"[UNK]\nBo\n"},
            True,
            "differs in vocab.txt from the one that newsweave was tested with",
        ),
        ({"model.safetensors": b"<html>Please sign in.</html>"}, False, "cannot be read"),
    ],
    ids=["as tested", "changed", "broken"],
)
def test_what_arrives_is_checked_against_the_tested_files(tmp_path, changed, converted, said):
    files = tiny_model()
    tested = {name: hashlib.sha256(body).hexdigest() for name, body in files.items()}
    assert tested.keys() == model._TESTED.keys()
    with hub(files | changed) as address:
        done = subprocess.run(
            [sys.executable, "-c", PREPARE, tmp_path, json.dumps(tested)],
            env=os.environ | {"HF_ENDPOINT": address, "HF_HUB_CACHE": str(tmp_path / "hub"), "NO_PROXY": "*"},
            capture_output=True,
            text=True,
        )
    assert (done.returncode == 0, any(tmp_path.glob("models/*-int8"))) == (converted, converted), done.stderr
    assert ("differs" in done.stderr) == bool(changed)
    assert said in done.stderr
    assert "Traceback" not in done.stderr
