"""The base of every part of a study, and the shorthands that its keys share."""

import difflib
from collections.abc import Collection, Iterable, Iterator
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer

from windstudy.errors import Key, Mistake

Mistakes = Iterator[Mistake]
# Goes beside a PlainValidator of a union, which pydantic would otherwise serialise with warnings.
AS_IT_IS = PlainSerializer(lambda value: value)


class Model(BaseModel):
    """Frozen, and strict about keys. `schema` describes a field by the docstring below it."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        validate_by_name=True,
        serialize_by_alias=True,
        defer_build=True,
    )


class Refusal(ValueError):
    """Raised by a validator: what is wrong, the fix, and the key below the value, if any."""

    def __init__(self, message: str, fix: str, *key: str | int) -> None:
        super().__init__(message)
        self.message, self.fix = message, fix
        self.key: Key = key


def given_keys(part: object, key: Key = ()) -> Iterator[tuple[Key, Model, str]]:
    """Each key that was given within a part of a study: its place, its model and its field."""
    if isinstance(part, Model):
        for name, field in type(part).model_fields.items():
            if name in part.model_fields_set:
                yield (place := (*key, field.alias or name)), part, name
                yield from given_keys(getattr(part, name), place)
    elif isinstance(part, tuple | dict):
        for step, item in part.items() if isinstance(part, dict) else enumerate(part):
            if not isinstance(item, Model):
                break  # a list of numbers, which may be long
            yield from given_keys(item, (*key, step))


def nearest(word: object, known: Iterable[str]) -> str | None:
    """The known word that `word` most likely stands for."""
    by_lower = {name.lower(): name for name in known}
    spelt = str(word).lower().replace(" ", "_")
    close = difflib.get_close_matches(spelt, by_lower, n=1, cutoff=0.6)
    return by_lower[close[0]] if close else None


def choose_from(word: object, known: Iterable[str]) -> str:
    """A fix for a word that is not among the known ones."""
    names = list(known)
    guess = nearest(word, names)
    listed = f"use one of {', '.join(names)}"
    if guess is None:
        return listed
    return f"did you mean '{guess}'?" + (f" Otherwise {listed}" if len(names) <= 8 else "")


def registered(registry: Collection[str], what: str) -> tuple[Any, Any]:
    """Annotations for a name in `registry`. It is read at each use, as entries may be added."""

    def known(name: object) -> object:
        if not isinstance(name, str) or name not in registry:
            raise Refusal(f"'{name}' is not {what}", choose_from(name, registry))
        return name

    listed = Field(json_schema_extra=lambda schema: schema.update(enum=list(registry)))
    return BeforeValidator(known), listed


def one_or_more(item: Any) -> BeforeValidator:
    """Let a tuple of `item` be written as one bare item."""
    return BeforeValidator(
        lambda value: value if isinstance(value, list | tuple) else [value],
        json_schema_input_type=item | list[item],
    )


def _text(value: object) -> object:
    # YAML reads a name such as 2019 as a number.
    return str(value) if isinstance(value, int | float) else value


def _not_a_truth_value(value: object) -> object:
    if isinstance(value, bool):
        raise Refusal(f"{str(value).lower()} is not a whole number", "write a number, such as 4")
    return value


Text = Annotated[str, BeforeValidator(_text), Field(max_length=20_000)]
Name = Annotated[str, BeforeValidator(_text), Field(min_length=1, max_length=300)]
Whole = Annotated[int, BeforeValidator(_not_a_truth_value)]
Count = Annotated[Whole, Field(ge=1)]


def touches(broken: Iterable[Key], needs: Iterable[str]) -> bool:
    """Whether any broken key lies in, or holds, one of the dotted keys. Indexes are passed over."""
    wanted = [tuple(need.split(".")) for need in needs]
    names = [tuple(part for part in key if isinstance(part, str)) for key in broken]
    return any(all(map(str.__eq__, name, need)) for name in names for need in wanted)
