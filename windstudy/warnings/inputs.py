"""Inputs that are more likely slips than meant.

A single value is judged by the range beside its key. What shows only against other keys is here.
"""

import math
import re
from collections.abc import Iterator

import numpy as np

from windstudy.arrays import Floats
from windstudy.errors import Key, key_text
from windstudy.spec import cables, wake
from windstudy.spec.areas import Area, Road
from windstudy.spec.base import given_keys
from windstudy.spec.checks import mix
from windstudy.spec.design import Fixed
from windstudy.spec.economics import Economics
from windstudy.spec.plausibility import out_of_range, per_euro
from windstudy.spec.site import density_at
from windstudy.spec.study import Study
from windstudy.spec.wind import Wind
from windstudy.warnings.turbines import turbine_slips

Slips = Iterator[tuple[Key, str]]  # the key at fault, and a sentence

_BY_PART = (wake.warnings, cables.warnings, mix.warnings)
_WAKES = re.compile(r"(?i)(?<![a-z])(wakes?|array|park)(?![a-z])")
_NOT_MODELLED = re.compile(r"(?i)extern|neighbo|future|cluster|other|block|cabl|electr|adjacent")
_TYPED_CORNERS = 50  # a shape with more was drawn
_HIGH = 300  # m above the sea, where the air is 3 % thinner
_LEAST_PER_KW = 150  # euros; a turbine that costs less has its price in the wrong unit
_CAPACITY_FACTOR = 0.35  # for a first idea of the revenue


def before_search(study: Study) -> Iterator[str]:
    yield from study.loaded.warnings
    yield from study.loaded.record.warnings if study.loaded.record else ()
    yield from _once_each(study)
    yield from _hidden_availability(study)
    yield from _thin_air(study)
    yield from _unpriced_or_doubled(study)
    for warnings in _BY_PART:
        yield from warnings(study)


def _once_each(study: Study) -> Iterator[str]:
    """One sentence for each slip. A check that compares keys takes the place of the plain range
    check on its key, and a value that is inherited is reported only once."""
    told = [
        slip
        for find in (
            turbine_slips,
            _winds,
            _sea,
            _shapes,
            _positions,
            _losses,
            _money,
            _whole_farm,
            _risk,
        )
        for slip in find(study)
    ]
    yield from (sentence for _, sentence in told)
    keys = {_inherited(key) for key, _ in told}
    seen = set()
    for key, sentence in out_of_range(study):
        # Scenarios inherit nested keys, and each shape of a file has the file's setback.
        same = (tuple(s for s in _inherited(key) if isinstance(s, str)), sentence.split("`", 2)[2])
        if _inherited(key) not in keys and same not in seen:
            seen.add(same)
            yield sentence


def _inherited(key: Key) -> Key:
    return key[2:] if key[0] == "scenarios" else key


def _winds(study: Study) -> Slips:
    hubs = [height for turbine in study.turbines for height in turbine.hub_height or ()]
    for wind in map(study.wind_in, study.listed):
        # A record has warnings of its own.
        if wind.height and hubs and not wind.record:
            yield from _shear_to_hubs(study, wind, wind.height, hubs)
        if wind.table and len(turns := wind.table.directions) > 3 and 3 < max(turns) < 6.3:
            sentence = f"The table's directions reach only {max(turns):g}°. Are they in radians?"
            yield ("wind", "table", "directions"), sentence
        if wind.speed and wind.speed > 26 and len(study.listed) == 1:
            sentence = f"A steady wind of {wind.speed:g} m/s is past most turbines' cut-out."
            yield ("wind", "speed"), f"{sentence} Is it in km/h or mph?"
        if (mean := _mean_speed(study, wind)) and not 2.5 < mean < 13:
            slip = "Is it in km/h, mph or knots?" if mean > 3 else "Check its unit."
            sentence = f"The wind's mean speed is {mean:.1f} m/s, which few sites have. {slip}"
            yield ("wind", "weibull", "scale"), sentence


def _shear_to_hubs(study: Study, wind: Wind, height: float, hubs: list[float]) -> Slips:
    site, key, hub = study.site, ("wind", "height"), max(hubs)
    rise = 1.0
    if site.shear_exponent is not None:
        rise = (hub / height) ** site.shear_exponent
    elif site.roughness and site.roughness < height:
        rise = math.log(hub / site.roughness) / math.log(height / site.roughness)
    mean = _mean_speed(study, wind) or 0
    if rise > 1.2 and rise * mean > (11.5 if site.offshore else 8.3):
        yield (
            key,
            f"`wind.height` is {height:g} m, so shear raises a mean of {mean:.1f} m/s to "
            f"{rise * mean:.1f} m/s at {hub:g} m. Are these speeds for the hub already?",
        )
    elif height > max(2 * hub, 160):
        sentence = f"`wind.height` is {height:g} m, far above the hubs. Is it in feet?"
        yield key, sentence + " Write feet like 262 ft."


def _mean_speed(study: Study, wind: Wind) -> float | None:
    """Of a climate, at its own height. A steady speed or a table may be any case of interest."""
    if (weibull := wind.weibull) and weibull.scale and weibull.shape:
        scale = np.array(weibull.scale)
        by_sector = isinstance(wind.rose, tuple) and len(wind.rose) == len(scale)
        mean = np.average(scale, weights=np.array(wind.rose) if by_sector else None)
        return float(mean) * math.gamma(1 + 1 / float(np.mean(weibull.shape)))
    if isinstance(wind.file, str) and (binned := study.loaded.climates.get(wind.file)):
        return float(binned.probabilities.sum(axis=0) @ (binned.edges[1:] + binned.edges[:-1]) / 2)
    return None


def _sea(study: Study) -> Slips:
    site = study.site
    if site.offshore and (site.roughness or 0) > 0.01:
        sentence = f"`site.roughness` is {site.roughness:g} m, which is that of land."
        yield ("site", "roughness"), f"{sentence} The sea's is about 0.0002 m."
    if site.depth and not site.offshore:
        sentence = (
            "The site has a depth but not `offshore: true`, so its defaults are those of land."
        )
        yield ("site", "offshore"), sentence


def _shapes(study: Study) -> Slips:
    for key, area, name in given_keys(study.site, ("site",)):
        is_shape = name in ("polygon", "rectangle", "circle", "line") and getattr(area, name)
        if not (is_shape and isinstance(area, Area | Road)):
            continue
        shape, typed = getattr(area, name), not area.file
        points = np.array([[0, 0], [2 * shape.radius, 0]] if name == "circle" else shape).reshape(
            -1, 2
        )
        size = np.ptp(points, axis=0).max()
        what = f"`{key_text(key)}`" if typed else f"'{area.name}' in {area.file}"
        if typed and size < min(study.largest_rotor / 4, 20 if key[1] == "boundary" else 3):
            sentence = f"{what} is only {size:g} m across. Is it in km or in degrees?"
            yield key, f"{sentence} Typed coordinates are metres, or like 2.4 km."
        elif len(points) > _TYPED_CORNERS:
            continue
        elif name == "polygon" and (stray := _stray(points)):
            yield key, f"Corner {stray[0]} of {what} lies {stray[1]}"
        elif size > 500_000:
            yield (
                key,
                f"{what} is {size / 1000:,.0f} km across. Check its coordinates, and their unit.",
            )


def _given_turbines(study: Study) -> Floats:
    given = study.design.turbines if isinstance(study.design, Fixed) else ()
    return np.reshape([(each.x, each.y) for each in given], (-1, 2))


def _corners(study: Study) -> list[Floats]:
    return [
        np.reshape(a.polygon or a.rectangle or (a.circle.centre if a.circle else ()), (-1, 2))
        for a in study.site.boundary
    ]


def _thin_air(study: Study) -> Iterator[str]:
    record = study.loaded.record
    if not study.design or study.site.air_density or (record and record.density):
        return
    level = _ground_level(study) or (record and record.level) or 0
    if level > _HIGH:
        yield (
            f"The site is about {round(level, -1):,.0f} m above the sea, but the air is taken to "
            "be that of sea level, which overstates the energy. Give `site.air_density`: the "
            f"standard atmosphere has {density_at(level):.3f} kg/m³ there."
        )


def _ground_level(study: Study) -> float | None:
    """The mean at the given turbines, or else over the boundary's bounding box."""
    ground, points = study.loaded.ground, _given_turbines(study)
    if ground is None:
        return None
    if not len(points) and len(corners := np.vstack([points, *_corners(study)])):
        x, y = np.linspace(corners.min(axis=0), corners.max(axis=0), 20).T
        points = np.reshape(np.meshgrid(x, y), (2, -1)).T
    levels = ground.at(points)
    return float(np.nanmean(levels)) if np.isfinite(levels).any() else None


def _positions(study: Study) -> Slips:
    key = ("design", "turbines")
    turbines = _given_turbines(study)
    if len(turbines) > 1 and (size := np.ptp(turbines, axis=0).max()) < min(
        study.largest_rotor / 4, 20
    ):
        sentence = f"The turbines all stand within {size:.3g} m. Are x and y in km or in degrees?"
        yield key, f"{sentence} Typed coordinates are metres, or like 2.4 km."
    elif stray := _stray(turbines):
        yield key, f"Turbine {stray[0]} stands {stray[1]}"
    site = np.vstack([turbines, *_corners(study)])
    for part in ("dwellings", "exclusions") if len(site) else ():
        for at, each in enumerate(getattr(study.site, part)):
            if each.point is None or each.file:  # a file's are judged as it is read
                continue
            gap = np.maximum(site.min(axis=0) - each.point, each.point - site.max(axis=0)).max()
            setback = each.setback.metres(study.largest_rotor) if part == "exclusions" else 0
            if gap > 20_000 + setback:
                sentence = f"`site.{part}[{at}]` lies {gap / 1000:,.0f} km from the site."
                yield ("site", part, at), f"{sentence} Check its coordinates."


def _stray(points: Floats) -> tuple[int, str] | None:
    """The number of a point that is far from all the others, and the rest of a sentence on it."""
    if len(points) < 3:
        return None
    distance = np.hypot(*(points - np.median(points, axis=0)).T)
    if distance.max() <= max(30_000, 20 * np.median(distance)):
        return None
    slip = "Is a digit wrong, or are its x and y swapped?"
    return int(distance.argmax()) + 1, f"{distance.max() / 1000:,.0f} km from the others. {slip}"


def _losses(study: Study) -> Slips:
    for scenario in study.listed:
        losses = study.losses | scenario.losses
        for name, loss in losses.items():
            key = ("losses", name)
            if loss > 0.75:
                kept = f"If that is the share that is kept, write {100 * (1 - loss):.3g}%."
                yield key, f"The loss '{name}' takes {loss:.0%} of the energy. {kept}"
            elif (
                loss and study.has_wakes and _WAKES.search(name) and not _NOT_MODELLED.search(name)
            ):
                fix = "Remove it, or write `wake: {model: none}`."
                yield key, f"The loss '{name}' counts wakes twice, as they are modelled too. {fix}"
            elif loss and re.search(r"(?i)uncertain|\bp(75|90|99)\b", name):
                fix = "Give it under `uncertainty`, which leaves the expected energy alone."
                yield key, f"The loss '{name}' lowers the expected energy. {fix}"
            elif loss and study.site.air_density and re.search("(?i)density", name):
                fix = "Remove it, as the curves are corrected to `site.air_density`."
                yield key, f"The loss '{name}' counts the air's density twice. {fix}"
        kept_share = math.prod(1 - loss for loss in losses.values())
        if kept_share < 0.65 and max(losses.values()) <= 0.25:
            sentence = f"The losses together take {1 - kept_share:.0%} of the energy."
            yield ("losses",), f"{sentence} Is a total listed beside its parts?"


def _money(study: Study) -> Slips:
    rate = per_euro(study) or 1
    for at, turbine in enumerate(study.turbines):
        if not turbine.price or not turbine.rating:
            continue
        key, per_kw = ("turbines", at, "price"), turbine.price / turbine.rating
        cost = f"{turbine.price:,.10g}, or {per_kw:,.4g} for each kW"
        if per_kw < _LEAST_PER_KW * rate:
            yield key, f"'{turbine.name}' costs only {cost}. Write millions like 2.1 M."
        elif per_kw > (6000 if turbine.rating >= 500 else 20_000) * rate:
            cost = f"{turbine.price:,.0f}, or {per_kw:,.0f} for each kW"
            slip = f"Is that one turbine's price, and in {study.currency}?"
            yield key, f"'{turbine.name}' costs {cost}. {slip}"
        elif turbine.tower_price * max(turbine.hub_height or [0]) > 3 * turbine.price:
            sentence = f"The tower of '{turbine.name}' costs over three times its `price`."
            yield (*key[:2], "tower_price"), f"{sentence} `tower_price` is for each metre."
        for name in ("installation_price", "foundation_price"):
            times = getattr(turbine, name) / turbine.price
            if times > 5 and per_kw >= _LEAST_PER_KW * rate:
                sentence = f"The `{name}` of '{turbine.name}' is {times:,.0f} times its `price`."
                yield (*key[:2], name), f"{sentence} Is it for the whole farm, not for one?"
    for scenario in study.listed:
        if economics := study.economics_in(scenario):
            yield from _economics(study, economics, rate)


def _economics(study: Study, economics: Economics, rate: float) -> Slips:
    given = economics.energy_price
    price = given if isinstance(given, float) else max(dict(given).values())
    if 0 < price < rate:
        sentence = f"The energy price is only {price:g} per MWh. For a kWh, write {price:g} /kWh."
        yield ("economics", "energy_price"), sentence
        return
    running, key = economics.operating_cost, ("economics", "operating_cost")
    dearest = max((t.price / t.rating for t in study.turbines if t.price and t.rating), default=0)
    if running.per_kw > dearest > _LEAST_PER_KW * rate:
        sentence = "A year's `operating_cost.per_kw` is more than a turbine's price. Is it per MW?"
        yield (*key, "per_kw"), sentence
    elif 0 < price < running.per_mwh + running.per_kw / (8.76 * _CAPACITY_FACTOR):
        sentence = "Running the turbines costs about as much as their energy earns, or more."
        yield key, f"{sentence} Is `operating_cost` for one year, and `energy_price` per MWh?"
    if economics.inflation and economics.price_growth == economics.inflation:
        yield (
            ("economics", "price_growth"),
            "`price_growth` equals `inflation`, but is real growth on top of it. For a price that "
            "only keeps up with inflation, leave it out.",
        )


def _whole_farm(study: Study) -> Slips:
    """Amounts for the whole farm, against its turbines."""
    economics, design = study.economics, study.design
    if economics is None or not study.turbines:
        return
    least = min(turbine.rating for turbine in study.turbines)
    if economics.export_limit and economics.export_limit < least / 2:
        sentence = f"An `export_limit` of {economics.export_limit:g} kW is far below one turbine."
        yield ("economics", "export_limit"), f"{sentence} Write megawatts like 30 MW."
    counts = getattr(design, "count", None)
    most = len(design.turbines) if isinstance(design, Fixed) else getattr(counts, "high", None)
    dearest = max(study.turbines, key=lambda turbine: turbine.price or 0)
    if not most or (dearest.price or 0) < _LEAST_PER_KW * (per_euro(study) or 1) * dearest.rating:
        return
    fleet = most * (dearest.price or 0)
    if economics.operating_cost.per_year > fleet / 2:
        sentence = "A year's `operating_cost.per_year` is over half the price of all the turbines."
        yield ("economics", "operating_cost", "per_year"), f"{sentence} Is it for the whole life?"
    for name, amount in economics.other_investment.items():
        if amount > 30 * fleet:
            sentence = f"'{name}' costs {amount / fleet:,.0f} times as much as all the turbines."
            yield ("economics", "other_investment", name), f"{sentence} Was `k` meant for `M`?"


def _risk(study: Study) -> Slips:
    """A risk tolerance far below the stakes is the worst case under another name."""
    stake = min((turbine.price or math.inf for turbine in study.turbines), default=math.inf)
    for at, criterion in enumerate(study.criterion):
        least = min(map(abs, getattr(criterion, "risk_tolerance", None) or [math.inf]))
        if str(criterion.objective).endswith("npv") and least < stake / 1000 < math.inf:
            sentence = f"A `risk_tolerance` of {least:g} is tiny beside the price of one turbine."
            yield ("criterion", at, "risk_tolerance"), f"{sentence} Write millions like 5 M."


def _unpriced_or_doubled(study: Study) -> Iterator[str]:
    if (economics := study.economics) is None:
        return
    foundations = any(turbine.foundation_price for turbine in study.turbines)
    if economics.foundation_by_depth and foundations:
        yield "`foundation_by_depth` takes the place of the turbines' `foundation_price`."
    civil = economics.road_price or economics.foundation_by_depth or foundations
    if economics.electrical == "same_as_civil" and not civil:
        yield "Electrical works equal the civil works, and those have no price."
    if economics.degradation and "degradation" in map(str.lower, study.losses):
        yield "Degradation is given both in `losses` and in `economics`, and both are applied."


def _hidden_availability(study: Study) -> Iterator[str]:
    varied = any("availability" in map(str.lower, s.losses) for s in study.scenarios)
    for turbine in study.turbines:
        if varied and turbine.availability is not None:
            yield (
                f"'{turbine.name}' has its own `availability`, so the scenarios' do not apply to "
                "it. To add a scenario's loss to it, give that loss another name."
            )
