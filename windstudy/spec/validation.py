"""From plain data to a study, with pydantic's complaints put in the user's terms."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from windstudy.errors import Key, Mistake
from windstudy.spec.areas import is_bare_line
from windstudy.spec.base import Refusal, choose_from, nearest
from windstudy.spec.study import CURRENCY, Study

_MOST_MISTAKES = 200
_NEEDED = {
    "model_type": ("keys and values", "write it like {key: value}, or indent its keys below it"),
    "dict_type": ("names and values", "write it like {name: value}, or indent them below it"),
    "tuple_type": ("a list", "write it like [a, b], or start each item on a line with `- `"),
    "string_type": ("text", "put it in quotes"),
    "int": ("a whole number", "write it like 4"),
    "float": ("a number", "write it like 2.5"),
    "bool": ("true or false", "write `true` or `false`"),
}
_NEEDED["model_attributes_type"] = _NEEDED["model_type"]
_LEAST_DESIGNS: dict[Any, dict[str, Any]] = {
    "fixed": {"turbines": [{"x": 0, "y": 0}]},
    "grid": {"cells": [1, 1]},
    "free": {"count": 1},
    "lattice": {"rows": 1, "per_row": 1, "row_spacing": 1, "spacing": 1, "orientation": 0},
    "mix": {"budget": 1},
}
_OTHER_WORDS = {  # what people write for a key, where its spelling would suggest another
    **dict.fromkeys(("price", "tariff", "electricity_price"), ("energy_price",)),
    **dict.fromkeys(("capacity", "power", "rating", "nominal_power"), ("rated_power",)),
    **dict.fromkeys(("height", "altitude"), ("hub_height", "elevation")),
    **dict.fromkeys(("model", "type"), ("use", "kind", "model")),
    **dict.fromkeys(("wacc", "interest_rate", "rate"), ("discount_rate",)),
    **dict.fromkeys(("years", "life"), ("lifetime",)),
    **dict.fromkeys(("shear", "alpha"), ("shear_exponent",)),
    **dict.fromkeys(("cost", "capex"), ("price", "other_investment")),
    "hub_height": ("height",),
    "opex": ("operating_cost",),
    "spacing": ("min_spacing",),
    "rotor": ("diameter",),
    "buffer": ("setback",),
    "ct": ("thrust",),
    "k": ("shape", "expansion"),
    "A": ("scale",),
}
_ONE_MEANING = (
    *("currency", "seed", "wake", "losses", "uncertainty", "economics", "design", "criterion"),
    *("scenarios", "optimizer", "constraints", "neighbours", "references", "report", "site"),
    *("boundary", "exclusions", "dwellings", "offshore", "roughness", "weibull", "rose"),
    *("turbulence", "diameter", "expansion", "lifetime", "inflation", "degradation", "budget"),
    *("decommissioning", "tax", "debt", "objective", "rule", "effort", "restarts", "noise"),
    *("flicker", "crs", "depth"),
)
_MANY_MEANINGS = (
    *("file", "name", "price", "value", "direction", "directions", "speeds", "probability"),
    *("years", "shear", "units", "distribution", "table", "share", "surcharge", "limit"),
)
_OWN_MEANINGS = ("columns", "resolution")  # their keys are named after others
_LOSSES = ("availability", "curtailment", "icing")
_COPIES = ("scenarios", "references", "neighbours", "published")  # these repeat others' keys
_BOUNDS = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}


@dataclass(frozen=True)
class Validated:
    """As much of a study as is sound, so that the rest of it can still be checked."""

    study: Study
    mistakes: tuple[Mistake, ...]
    broken: tuple[Key, ...]  # what had to be left out


def validate(data: dict[str, Any]) -> Validated:
    currency = data.get("currency", CURRENCY)
    planned = isinstance(data.get("design"), dict) and "planned_energy" in data["design"]
    context = {"currency": str(currency), "priced": "economics" in data and not planned}
    mistakes: list[Mistake] = []
    broken: list[Key] = []
    while True:
        try:
            study = Study.model_validate(data, context=context)
        except ValidationError as failure:
            errors = failure.errors(include_url=False)
            repeats = _repeats(errors)
        else:
            return Validated(study, tuple(mistakes[:_MOST_MISTAKES]), tuple(broken))
        earlier, pruned = tuple(broken), data
        for error in sorted(errors, key=lambda error: error["type"] != "extra_forbidden"):
            written, rest = as_written(data, error["loc"])
            new = len(mistakes) < _MOST_MISTAKES and error["loc"] not in repeats
            if new and not _follows(error, written, rest, earlier, broken):
                mistakes.append(_mistake(error, written))
            unknown = error["type"] in ("extra_forbidden", "invalid_key")
            removed = written if unknown else _nearest_named(written)
            if removed == ("design",) and (stand_in := _stand_in(data["design"])):
                pruned, removed = pruned | {"design": stand_in}, ("design", "all but its kind")
            else:
                pruned = _without(pruned, removed)
            broken += _meant(error, written) if unknown else [removed]
        data = pruned if pruned is not data else {}


def _stand_in(design: object) -> dict[str, Any] | None:
    """A minimal design of a faulty one's kind, so that the other sections can still be checked."""
    kind = design.get("kind") if isinstance(design, dict) else None
    least = {"kind": kind, **_LEAST_DESIGNS[kind]} if kind in tuple(_LEAST_DESIGNS) else None
    return None if least == design else least


def _repeats(errors: list[ErrorDetails]) -> set[Key]:
    """Where a faulty list or mapping only appears again, through a YAML alias."""
    first: dict[object, Key] = {}
    return {
        error["loc"]
        for error in errors
        if isinstance(error["input"], dict | list)
        and first.setdefault((id(error["input"]), error["loc"][-1:]), error["loc"]) != error["loc"]
    }


def _nearest_named(key: Key) -> Key:
    """Removing one item would renumber the others, so its whole list goes."""
    while key and isinstance(key[-1], int):
        key = key[:-1]
    return key


def _meant(error: ErrorDetails, written: Key) -> list[Key]:
    known, word = _keys_at(error["loc"][:-1]), str(written[-1])
    guess = next((k for k in _OTHER_WORDS.get(word, ()) if k in known), nearest(word, known))
    return [(*written[:-1], guess)] if guess else []


def _follows(
    error: ErrorDetails, written: Key, rest: Key, earlier: tuple[Key, ...], broken: list[Key]
) -> bool:
    """Whether this only repeats a mistake that is already reported."""
    if error["type"] == "extra_forbidden":
        return bool(rest)
    if error["type"] == "missing" and written + rest in broken:
        return True
    if error["type"] == "too_short" and any(key[: len(written)] == written for key in broken):
        return True
    inherited = bool(rest) and error["type"] != "missing" and written[:1] == ("scenarios",)
    return inherited or any(key[: len(written)] == written for key in earlier)


def _mistake(error: ErrorDetails, key: Key) -> Mistake:
    kind, context, given = error["type"], error.get("ctx", {}), error["input"]
    if isinstance(refusal := context.get("error"), Refusal):
        return Mistake(refusal.message, refusal.fix, key + refusal.key)
    if kind in ("extra_forbidden", "invalid_key"):
        return Mistake("unknown key", _fix_for_key(error["loc"]), key)
    if kind == "missing" and isinstance(name := error["loc"][-1], str):
        return Mistake(f"`{name}` is missing", f"add `{name}`", key)
    if kind == "missing":
        return Mistake("the list is too short", "add the missing values", key)
    if kind == "literal_error":
        known = [word.strip("' ") for word in context["expected"].replace(" or ", ",").split(",")]
        return Mistake(f"{_shown(given)} is not a choice here", choose_from(given, known), key)
    if kind.startswith("union_tag"):
        return _bad_kind(error, key)
    if kind in ("too_long", "string_too_long"):
        limit = context["max_length"]
        return Mistake(f"this is longer than the limit of {limit:,}", "shorten it", key)
    if kind in ("too_short", "string_too_short"):
        return Mistake("this is too short", f"give at least {context['min_length']}", key)
    for bound, words in _BOUNDS.items():
        if bound in context:
            return Mistake(f"{given} is out of range", f"give {words} {context[bound]:g}", key)
    if kind == "model_type" and isinstance(given, list) and "x" in _keys_at(error["loc"]):
        return Mistake("the numbers need their keys", "write it like {x: 200, y: 500}", key)
    if needed := _NEEDED.get(kind) or _NEEDED.get(kind.split("_")[0]):
        return Mistake(f"found {_shown(given)} in place of {needed[0]}", needed[1], key)
    return Mistake(f"{_shown(given)} cannot be used here", error["msg"].lower(), key)


def _bad_kind(error: ErrorDetails, key: Key) -> Mistake:
    kinds = [kind for model in _models_at(error["loc"]) for kind in _kinds_of(model)]
    given = error.get("ctx", {}).get("tag")
    if given is None:
        return Mistake("`kind` is missing", f"add `kind`: one of {', '.join(kinds)}", key)
    return Mistake(f"'{given}' is not a kind of design", choose_from(given, kinds), (*key, "kind"))


def _shown(value: object) -> str:
    if value is None:
        return "an empty value"
    if isinstance(value, dict | list):
        return "a mapping" if isinstance(value, dict) else "a list"
    return f"'{str(value)[:60]}'"


def _fix_for_key(location: Key) -> str:
    word, here = str(location[-1]), location[:-1]
    known = _keys_at(here)
    if word.rstrip("%kM ").isdigit():
        return "use a decimal point and no thousands separator: a comma starts a new key here"
    if meant := next((key for key in _OTHER_WORDS.get(word, ()) if key in known), None):
        return f"did you mean '{meant}'?"
    # Only a key that means one thing wherever it stands is sent to another section.
    unique = "_" in word or word in _ONE_MEANING
    homes = " or ".join(_sections_with(word)) if unique else ""
    parts = (key for key in known if key not in (*_COPIES, *_OWN_MEANINGS))
    below = [f"`{key}`" for key in parts if word in _keys_at((*here, key))]
    if here and len(below) == 1 and word not in _MANY_MEANINGS:
        if not homes or here[0] in _COPIES:
            return f"move it under {below[0]}"
        if "_" in word:
            return f"move it to {homes}; or under {below[0]}, if it is of that alone"
    if homes:
        return f"move it to {homes}"
    if word in ("shear", "alpha") and here[-1:] == ("wind",):
        return "give the exponent as `shear_exponent`, under `site`"
    if word in ("direction", "directions") and here[-1:] == ("wind",):
        return "give directions in `rose`, as in {270: 100%}"
    if word in _LOSSES and "losses" not in location:
        return "move it to `losses`"
    return choose_from(word, known)


def _sections_with(word: str) -> list[str]:
    top_level = _keys_at(())
    if word in top_level:
        return ["the top level, with no indent"]
    sections = (section for section in top_level if section not in _COPIES)
    homes = [section for section in sections if word in _keys_at((section,))]
    return [f"`{section}`" for section in (homes if "_" in word else homes[:1])]


def _keys_at(location: Key) -> list[str]:
    fields = (item for model in _models_at(location) for item in model.model_fields.items())
    return list(dict.fromkeys(field.alias or name for name, field in fields))


def _models_at(location: Key) -> list[type[BaseModel]]:
    models: list[type[BaseModel]] = [Study]
    for part in location:
        tagged = [model for model in models if part in _kinds_of(model)]
        if tagged:
            models = tagged
        elif isinstance(part, str):
            named = [item for model in models for item in model.model_fields.items()]
            fields = [field for name, field in named if part in (name, field.alias)]
            models = [model for field in fields for model in models_in(field.annotation)]
    return models


def _kinds_of(model: type[BaseModel]) -> tuple[str, ...]:
    return get_args(model.model_fields["kind"].annotation) if "kind" in model.model_fields else ()


def models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    """The models that a field may hold."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from models_in(argument)


def _child(value: Any, part: str | int) -> str | int | None:
    """`part` as `value` spells it, if it holds it."""
    if isinstance(value, dict):
        return next((key for key in value if key == part or str(key) == str(part)), None)
    if isinstance(value, list) and isinstance(part, int) and part < len(value):
        return part
    return None


def as_written(data: Any, key: Key) -> tuple[Key, Key]:
    """Split a model's key into the part that the file holds, and the rest.

    The two differ where a shorthand was used: one item for a list, a list for a road's `line`.
    Pydantic also adds a design's `kind`.
    """
    written: list[str | int] = []
    for index, part in enumerate(key):
        if key[index : index + 2] == (0, "line") and is_bare_line(data):
            continue
        found = _child(data, part)
        if found is not None:
            written.append(found)
            data = data[found]
        elif not _is_implied(data, part):
            return tuple(written), key[index:]
    return tuple(written), ()


def _is_implied(data: Any, part: str | int) -> bool:
    if isinstance(data, list):
        return part == "line"
    if isinstance(data, dict):
        return isinstance(part, int) or part == data.get("kind")
    return data is not None


def _without(data: Any, key: Key) -> Any:
    """A copy of `data` that lacks `key`. Aliases share values, so nothing is changed in place."""
    if not key or _child(data, key[0]) is None:
        return data
    copy = data.copy()
    if len(key) == 1:
        del copy[key[0]]
    else:
        copy[key[0]] = _without(data[key[0]], key[1:])
    return copy
