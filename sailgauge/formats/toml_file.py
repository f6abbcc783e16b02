"""TOML files that people edit by hand, checked against a pydantic model."""

import difflib
import math
import re
import tomllib
import typing
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from sailgauge.errors import InputError
from sailgauge.formats.text import parse_number, quoted, read_text

LIMIT_MB = 1
VERSION_KEYS = ("format", "schema", "version", "format_version")

Model = TypeVar("Model", bound=BaseModel)
Location = tuple[str | int, ...]

_ODD_SPACES = str.maketrans(dict.fromkeys("\u00a0\u2009\u202f\u3000", " ") | {"\u200b": None})
# What a line that TOML refuses may hold, tried in order: pattern, cause, cure.
_SLIPS = (
    (r"[“”„‘’«»]", "has curly quotes", 'type straight ones, as in name = "Main"'),
    (r"=\s*[+-]?\d+,\d", "has a decimal comma", "type a point, as in 12.5"),
    (r"=\s*[−–—]", "has a dash for a minus", "type a hyphen"),
    (r"=\s*[+-]?(\.\d|\d+\.(?!\d))", "has a point without a digit beside it", "type 0.5 or 5.0"),
    (r"=\s*[+-]?0\d", "has a number with a leading zero", "delete the zero"),
    (r"=\s*[+-]?[\d.]+\s*[^\W\d]+\s*$", "has a unit after the number", "give the number alone"),
    (r"=\s*$", "has no value", "fill it in, or delete the line"),
    (r'=\s*".*\\', "has a backslash", "put the text between single quotes"),
    (r"=\s*[^\W\d]", "has text without quotes", 'put it in quotes, as in name = "Main"'),
    (r"^[^=\[]*$", "has no '='", "write key = value, or start a comment with #"),
)


def read_toml(path: Path, model: type[Model], kind: str, version: int = 1) -> Model:
    """Read a file such as a "rig file" into `model`, or raise InputError naming the line or key.

    Keys match in any case. Unknown keys, NaN, infinity and true/false for a number are refused whatever
    the model's settings. The file may say `format = 1`; a format later than `version` is refused. The
    model needs no field for that.
    """
    return parse_toml(read_text(path, LIMIT_MB, kind), path, model, kind, version)


def parse_toml(text: str, source: Path | str, model: type[Model], kind: str, version: int = 1) -> Model:
    """As `read_toml`, for text already read."""
    document = _load(text.translate(_ODD_SPACES), source, kind)
    for key in [key for key in document if key.lower() in VERSION_KEYS]:
        if key.lower() == "format" or key.lower() not in _fields(model) or isinstance(document[key], int):
            check_version(document[key], version, source, kind)
        if key.lower() not in _fields(model):
            del document[key]
    document = _checked(document, model, (), source)
    try:
        return model.model_validate(document)
    except ValidationError as error:
        raise invalid(error, source, f"correct the {kind}") from error


def check_version(found: object, latest: int, source: Path | str, kind: str) -> None:
    """Refuse a format version that this release does not know."""
    if isinstance(found, str):
        found = parse_number(found) or found
    if isinstance(found, bool) or not isinstance(found, int | float) or not found >= 1:
        raise InputError(source, f"{quoted(str(found))} is no format version", f"set it to {latest}")
    if found > latest:
        cause = f"this {kind} is in format {quoted(str(found))}, and this sailgauge reads up to {latest}"
        raise InputError(source, cause, "upgrade sailgauge")


def invalid(error: ValidationError, source: Path | str, cure: str) -> InputError:
    """The first fault that pydantic found, as one line that names the key."""
    fault = error.errors(include_url=False)[0]
    place = _place(fault["loc"])
    if fault["type"] == "missing":
        return InputError(source, f"{place} is missing", cure)
    message = re.sub(r"^(Value error|Assertion failed), ", "", fault["msg"])
    if message.startswith("Input should") and isinstance(fault["input"], str | int | float):
        message = f"is {quoted(str(fault['input']))} but {message.removeprefix('Input ')}"
        return InputError(source, f"{place or 'the content'} {message}", cure)
    return InputError(source, f"{place}: {message}" if place else message, cure)


def _place(location: Sequence[str | int]) -> str:
    """("stripe", 1, "girth_m") as "stripe 2, girth_m"."""
    parts = (f" {part + 1}" if isinstance(part, int) else f", {part[:40]}" for part in location)
    return "".join(parts).removeprefix(", ")


def _load(text: str, source: Path | str, kind: str) -> dict[str, Any]:
    if text.startswith(("{\\rtf", "PK\x03\x04")) or "\0" in text:
        raise InputError(source, "this is not plain text", f"save the {kind} as plain text")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise _syntax_error(str(error), text.split("\n"), source) from error
    except (RecursionError, ValueError) as error:
        raise InputError(source, "this cannot be read as TOML", f"check that it is the {kind}") from error


def _syntax_error(message: str, lines: list[str], source: Path | str) -> InputError:
    at_line = re.search(r"\(at line (\d+)", message)
    number = min(int(at_line[1]), len(lines)) if at_line else len(lines)
    line = lines[number - 1][:500]
    place = f"line {number}, {quoted(line)},"
    if message.startswith(("Cannot overwrite", "Cannot declare")):
        cure = "give each key once; a section that repeats has a [[double-bracketed]] heading each time"
        return InputError(source, f"{place} repeats a key or a heading", cure)
    for pattern, cause, cure in _SLIPS:
        if line.strip() and re.search(pattern, line.partition("#")[0]):
            return InputError(source, f"{place} {cause}", cure)
    return InputError(source, f"{place} is not TOML ({message.partition(' (at ')[0]})", "write key = value")


def _fields(model: type[BaseModel]) -> dict[str, Any]:
    """Annotations by the keys that a file may use."""
    fields = {}
    for name, field in model.model_fields.items():
        alias = field.validation_alias or name
        for key in getattr(alias, "choices", [alias]):
            fields[str(key)] = field.annotation
    return fields


def _leaves(annotation: Any) -> Iterator[Any]:
    """The plain types in an annotation, through unions and sequences; a mapping is a leaf."""
    arguments = typing.get_args(annotation)
    if not arguments or typing.get_origin(annotation) is dict:
        yield annotation
    else:
        for argument in arguments:
            yield from _leaves(argument)


def _models(annotation: Any) -> list[type[BaseModel]]:
    return [leaf for leaf in _leaves(annotation) if isinstance(leaf, type) and issubclass(leaf, BaseModel)]


def _checked(value: Any, annotation: Any, location: Location, source: Path | str) -> Any:
    """The value with its keys spelt as the model spells them, and numbers in quotes read."""
    if isinstance(value, list):
        return [_checked(item, annotation, (*location, i), source) for i, item in enumerate(value)]
    if isinstance(value, dict):
        if typing.get_origin(annotation) in (list, tuple) and isinstance(location[-1], str):
            cause = f"{_place(location)} is a section that repeats"
            raise InputError(source, cause, f"write its heading as [[{location[-1]}]]")
        return _checked_table(value, annotation, location, source)
    leaves = list(_leaves(annotation))
    numeric = (float in leaves or int in leaves) and str not in leaves and bool not in leaves
    if numeric and isinstance(value, str) and not re.search(r",\d{3}\b", value):
        value = value if (number := parse_number(value)) is None else number
    words = ("nan", "inf", "infinity") if numeric else ()
    if (isinstance(value, float) and not math.isfinite(value)) or str(value).lower().strip("+- ") in words:
        raise InputError(source, f"{_place(location)} is {value}", "give a finite number")
    if numeric and isinstance(value, bool):
        raise InputError(source, f"{_place(location)} is {str(value).lower()}", "give a number")
    if isinstance(value, str) and str not in leaves and value.strip().lower() in leaves:
        return value.strip().lower()
    return str(value) if str in leaves and int not in leaves and type(value) is int else value


def _checked_table(table: dict[str, Any], annotation: Any, location: Location, source: Path | str) -> Any:
    models = _models(annotation)
    if not models or any(model.model_config.get("extra") == "allow" for model in models):
        mapping = next((leaf for leaf in _leaves(annotation) if typing.get_origin(leaf) is dict), None)
        inner = typing.get_args(mapping)[1] if mapping else Any
        return {key: _checked(item, inner, (*location, key), source) for key, item in table.items()}
    fields = {key: field for model in models for key, field in _fields(model).items()}
    spelling = {key.lower(): key for key in fields}
    checked = {}
    for typed, item in table.items():
        key = typed if typed in fields else spelling.get(typed.lower().replace("-", "_"))
        if key is None:
            raise _unknown_key(typed, list(fields), location, source)
        if key in checked:
            raise InputError(source, f"{_place((*location, key))} is given twice", "delete one")
        checked[key] = _checked(item, fields[key], (*location, key), source)
    return checked


def _unknown_key(key: str, known: list[str], location: Location, source: Path | str) -> InputError:
    cause = f"unknown key {quoted(key)}" + (f" under {_place(location)}" if location else "")
    cure = f"the keys here are {', '.join(known)}"
    if nearest := difflib.get_close_matches(key[:100].lower(), known, n=1):
        cure = f"did you mean '{nearest[0]}'?"
    elif location:
        cure += ", and keys of the whole file go above the first [heading]"
    return InputError(source, cause, cure)
