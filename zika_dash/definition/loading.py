"""Finding and reading model files."""

import copyreg
import os
import tomllib
from functools import lru_cache
from pathlib import Path

from pydantic import ValidationError

from zika_dash.definition.checks import check
from zika_dash.definition.mistakes import explain_schema, explain_syntax
from zika_dash.definition.model import Definition, per_model
from zika_dash.definition.schema import ModelFile
from zika_dash.encoding import marked_encoding
from zika_dash.errors import InputError, unknown
from zika_dash.resources import data_folder
from zika_dash.words import _, count, shorten

MAX_BYTES = 1_000_000
RESERVED = ("papers", "healthz", "api", "assets")  # names of pages
BUILT_IN = "-built-in"  # added to the id of one of ours, where a user's model has taken its name


def model_files(folder: Path | None = None) -> list[Path]:
    """The model files in a folder; ours, if none is given."""
    files = (folder or data_folder("models")).iterdir()
    return sorted(f for f in files if f.suffix.lower() == ".toml" and not f.name.startswith("."))


def built_in() -> list[Definition]:
    return sorted(map(read, model_files()), key=lambda model: model.file.order)


@per_model
def is_built_in(model: Definition) -> bool:
    return not model.edited and model.source in (path.read_bytes() for path in model_files())


def find(model: str | os.PathLike[str]) -> Definition:
    """A built-in model by its id, or any model by the path of its file."""
    ours = {path.stem: path for path in model_files()}
    if isinstance(model, str) and (name := model.removesuffix(BUILT_IN)) in ours:
        return _parse(model, read(ours[name]).source)
    path = Path(model)
    if not (path.suffix or len(path.parts) > 1 or (len(path.name) < 200 and path.is_file())):
        raise unknown(_("model"), str(model), ours)
    return read(path)


def read(path: Path) -> Definition:
    if "\0" in str(path):
        raise InputError(_("“{text}” is not the name of a file.", text=shorten(str(path))))
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
        return _parse(path.stem, content)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


@lru_cache(maxsize=64)
def _parse(model_id: str, content: bytes, edited: bool = False) -> Definition:
    if len(content) > MAX_BYTES:
        raise InputError(_("A model file may have at most {n} bytes.", n=count(MAX_BYTES)))
    return checked(Definition(model_id, content, read_tables(decode(content)), edited))


# A model travels as its file, so that a worker parses and compiles it once.
copyreg.pickle(Definition, lambda model: (_parse, (model.id, model.source, model.edited)))


def read_tables(text: str) -> ModelFile:
    try:
        return ModelFile.model_validate(tomllib.loads(text))
    except ValidationError as error:
        raise InputError(explain_schema(error)) from None
    except (ValueError, RecursionError) as error:
        raise explain_syntax(error, text) from None


def checked(model: Definition) -> Definition:
    try:
        check(model)
    except RecursionError:
        raise InputError(_("derived: Too many formulas are nested inside each other.")) from None
    return model


def decode(content: bytes) -> str:
    wide = marked_encoding(content) == "utf-16"
    try:
        text = content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            _("Line {n} is not UTF-8; save the file as UTF-8.", n=line), line=line
        ) from None
    return text.replace("\r\n", "\n").replace("\r", "\n")
