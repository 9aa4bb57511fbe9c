"""The default model: downloaded once and converted to int8 for CTranslate2, without PyTorch."""

import hashlib
import json
import logging
import shutil
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from newsweave.errors import BadInput, Unavailable
from newsweave.settings import DEFAULT_MODEL, Settings

log = logging.getLogger(__name__)

# The classifier and its labels, which CTranslate2's encoder has no place for.
HEAD_FILE = "head.npz"
VOCABULARY_FILE = "vocabulary.json"
_WEIGHTS_FILE = "model.safetensors"
# The SHA-256 of each file with which the manual's figures were measured. No revision is asked for by name,
# since a mirror may hold only the newest.
_TESTED = {
    "config.json": "a5dc77a0d60dadf5645103017f3c7b8ece4ef1b450bc1ea68e17da1d3ae7e515",
    "vocab.txt": "eeaa9875b23b04b4c54ef759d03db9d1ba1554838f8fb26c5d96fa551df93d02",
    _WEIGHTS_FILE: "b04492186cfb45a64908487a17a9f8d6ddec3a403ef39db5bca688f0fa702a34",
}


def prepare(settings: Settings) -> None:
    """Make sure that an extractor can start, with no network. Safe to call from several processes."""
    if settings.patterns:
        from newsweave.extraction.ner.patterns import Patterns

        Patterns(settings.patterns)
    if settings.model == DEFAULT_MODEL:
        converted(settings)
    else:
        check_pipeline(settings.model)


def converted(settings: Settings) -> Path:
    """The folder of the int8 model, which is made on the first call."""
    folder = Path(settings.cache_dir).expanduser() / "models" / f"{DEFAULT_MODEL.replace('/', '--')}-int8"
    if folder.is_dir():
        return folder
    from filelock import FileLock

    unfinished = folder.with_name(folder.name + ".part")
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(folder.with_name(folder.name + ".lock")):
            if not folder.is_dir():
                files = [_download(name) for name in _TESTED]
                shutil.rmtree(unfinished, ignore_errors=True)
                unfinished.mkdir()
                _check_and_convert(files, into=unfinished)
                unfinished.rename(folder)
    except OSError as error:
        raise Unavailable(
            f"The model cannot be saved in {folder.parent} (NEWSWEAVE_CACHE_DIR): {error.strerror or error}."
        ) from error
    return folder


def check_pipeline(name: str) -> None:
    """Refuse a name that spaCy will not find, without importing spaCy."""
    if not (Path(name).expanduser() / "config.cfg").is_file() and not (
        name.isidentifier() and find_spec(name)
    ):
        raise BadInput(
            f'NEWSWEAVE_MODEL is "{name}", which is neither {DEFAULT_MODEL}, '
            "an installed spaCy pipeline nor the folder of one."
        )


def _download(name: str) -> Path:
    import huggingface_hub

    if isinstance(cached := huggingface_hub.try_to_load_from_cache(DEFAULT_MODEL, name), str):
        return Path(cached)
    try:
        # The download itself would retry an unreachable hub for half a minute, and log every attempt.
        size = huggingface_hub.get_hf_file_metadata(huggingface_hub.hf_hub_url(DEFAULT_MODEL, name)).size
        if name == _WEIGHTS_FILE:
            log.warning(
                "Downloading the model %s (%d MB). This is done once.", DEFAULT_MODEL, (size or 0) / 1e6
            )
        return Path(huggingface_hub.hf_hub_download(DEFAULT_MODEL, name))
    except Exception as error:  # The hub passes on the errors of whichever HTTP client it uses.
        raise Unavailable(
            f"The model {DEFAULT_MODEL} (NEWSWEAVE_MODEL) cannot be downloaded from "
            f"{huggingface_hub.constants.ENDPOINT} (HF_ENDPOINT): {_root_cause(error)}."
        ) from error


def _root_cause(error: BaseException) -> str:
    while error.__cause__:
        error = error.__cause__
    return str(error).strip().partition("\n")[0].rstrip(".") or type(error).__name__


def _check_and_convert(files: list[Path], *, into: Path) -> None:
    """Files that differ are still used if they can be, for the model's author may have improved it."""
    changed = ", ".join(file.name for file in files if _digest(file) != _TESTED[file.name])
    difference = f"The model {DEFAULT_MODEL} differs in {changed} from the one that newsweave was tested with"
    try:
        _convert(*files, into=into)
    except OSError:
        raise
    except Exception as error:  # Whatever a reader makes of a file that is not what it should be.
        if not changed:
            raise
        raise Unavailable(
            f"{difference}, and cannot be read ({_root_cause(error)}). "
            f"Delete {files[0].parents[2]} to download it again, and check HF_ENDPOINT."
        ) from error
    if changed:
        log.warning("%s, so it may find other names than the manual's figures suggest.", difference)


def _digest(file: Path) -> str:
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()


def _convert(config_file: Path, vocabulary_file: Path, weights_file: Path, *, into: Path) -> None:
    import numpy as np
    from ctranslate2.specs import TransformerEncoderModelSpec
    from safetensors.numpy import load_file

    config = json.loads(config_file.read_bytes())
    weights = load_file(weights_file)
    labels = [config["id2label"][str(index)] for index in range(len(config["id2label"]))]
    np.savez(
        into / HEAD_FILE, weight=weights["classifier.weight"], bias=weights["classifier.bias"], labels=labels
    )

    spec = TransformerEncoderModelSpec(_encoder(config, weights))
    spec.register_vocabulary(vocabulary_file.read_text(encoding="utf-8").removesuffix("\n").split("\n"))
    spec.config.unk_token = "[UNK]"
    spec.config.layer_norm_epsilon = config["layer_norm_eps"]
    spec.validate()
    spec.optimize(quantization="int8")
    spec.save(str(into))


def _encoder(config: dict[str, Any], weights: dict[str, Any]) -> Any:
    """BERT's weights under CTranslate2's names."""
    import numpy as np
    from ctranslate2.specs import Activation, EmbeddingsMerge, TransformerEncoderSpec

    def fill_linear(spec: Any, *names: str) -> None:
        spec.weight = np.concatenate([weights[f"{name}.weight"] for name in names])
        spec.bias = np.concatenate([weights[f"{name}.bias"] for name in names])

    def fill_norm(spec: Any, name: str) -> None:
        spec.gamma, spec.beta = weights[f"{name}.LayerNorm.weight"], weights[f"{name}.LayerNorm.bias"]

    encoder = TransformerEncoderSpec(
        config["num_hidden_layers"],
        config["num_attention_heads"],
        pre_norm=False,
        activation=Activation.GELU,
        layernorm_embedding=True,
        num_source_embeddings=2,
        embeddings_merge=EmbeddingsMerge.ADD,
    )
    encoder.scale_embeddings = False
    encoder.embeddings[0].weight = weights["bert.embeddings.word_embeddings.weight"]
    encoder.embeddings[1].weight = weights["bert.embeddings.token_type_embeddings.weight"]
    encoder.position_encodings.encodings = weights["bert.embeddings.position_embeddings.weight"]
    fill_norm(encoder.layernorm_embedding, "bert.embeddings")
    for index, layer in enumerate(encoder.layer):
        name = f"bert.encoder.layer.{index}"
        attention = layer.self_attention
        fill_linear(
            attention.linear[0], *(f"{name}.attention.self.{part}" for part in ("query", "key", "value"))
        )
        fill_linear(attention.linear[1], f"{name}.attention.output.dense")
        fill_norm(attention.layer_norm, f"{name}.attention.output")
        fill_linear(layer.ffn.linear_0, f"{name}.intermediate.dense")
        fill_linear(layer.ffn.linear_1, f"{name}.output.dense")
        fill_norm(layer.ffn.layer_norm, f"{name}.output")
    return encoder
