"""Wind roses as people write them: a list, named sectors or degrees."""

import math
from collections.abc import Iterable
from typing import Annotated

from pydantic import PlainValidator

from windstudy import limits
from windstudy.readers.headings import COMPASS
from windstudy.spec.base import AS_IT_IS, Refusal, choose_from
from windstudy.spec.quantities import ANGLE, ANY_VALUE, SHARE

Frequencies = tuple[float, ...] | dict[str, float]


def whole_of(shares: Iterable[float], what: str) -> float:
    """The sum of shares that are meant to make 1 or 100."""
    total = math.fsum(shares)
    if min(abs(total - 1), abs(total / 100 - 1)) > 0.01 + 1e-12:
        raise Refusal(f"{what} sums to {total:.6g}", "make it sum to 1 or to 100, within 1 %")
    return total


def sector_frequencies(rose: Frequencies, sectors: int | None) -> tuple[float, ...]:
    """Each sector's share of the time, clockwise from the one centred on north."""
    if isinstance(rose, tuple):
        if sectors not in (None, len(rose)):
            raise Refusal(
                f"the rose lists {len(rose)} sectors, but `sectors` is {sectors}",
                "remove `sectors`, or list that many",
            )
        shares = list(rose)
    else:
        count = sectors or _fitting_sectors(rose)
        shares = [0.0] * count
        for key, share in rose.items():
            if not _is_centre(key, count):
                raise Refusal(
                    f"{key} is not the centre of one of {count} sectors",
                    "change `sectors`, or use directions that fit them",
                )
            shares[round(_bearing(key) * count / 360) % count] = share
    total = math.fsum(shares)
    return tuple(share / total for share in shares)


def _bearing(key: str) -> float:
    if key.upper() in COMPASS:
        return 22.5 * COMPASS.index(key.upper())
    try:
        return ANGLE.read(key) % 360
    except Refusal:
        raise Refusal(f"'{key}' is not a direction", choose_from(key, COMPASS), key) from None


def _is_centre(key: str, sectors: int) -> bool:
    position = _bearing(key) * sectors / 360
    return abs(position - round(position)) < 1e-6


def _fitting_sectors(rose: dict[str, float]) -> int:
    step = 16 if any(key.upper() in COMPASS for key in rose) else 1
    for sectors in range(max(step, 12), limits.SECTORS + 1, step):
        if all(_is_centre(key, sectors) for key in rose):
            return sectors
    raise Refusal("no equal sectors fit these directions", "round them to a quarter of a degree")


def _share(key: str | int, value: object) -> float:
    try:
        share = SHARE.read(value)
    except Refusal as refusal:
        raise Refusal(refusal.message, refusal.fix, key) from None
    if share < 0:
        raise Refusal(f"a frequency of {value} is negative", "give zero or more", key)
    return share


def _read(value: object) -> Frequencies:
    if not isinstance(value, dict | list | tuple) or not 0 < len(value) <= limits.SECTORS:
        raise Refusal(
            f"a rose is a list or a mapping of 1 to {limits.SECTORS} sectors",
            "write it like [10, 20, 40, 30] or {W: 70%, SW: 30%}",
        )
    if not isinstance(value, dict):
        listed = tuple(_share(index, share) for index, share in enumerate(value))
        whole_of(listed, "the rose")
        return listed
    keyed = {str(key): _share(key, share) for key, share in value.items()}
    if len({_bearing(key) for key in keyed}) < len(value):
        raise Refusal("two keys of the rose name the same direction", "keep one of them")
    whole_of(keyed.values(), "the rose")
    return keyed


Rose = Annotated[
    Frequencies,
    PlainValidator(_read, json_schema_input_type=list[float | str] | dict[str, float | str]),
    AS_IT_IS,
    ANY_VALUE,
]
