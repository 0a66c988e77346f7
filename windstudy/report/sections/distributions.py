"""Paper D's comparison of distributions, and of methods for the σ between years."""

from collections.abc import Iterator

from windstudy.report.blocks import Block, Column, Heading, Paragraph, Ref, Row, Table
from windstudy.report.naming import chosen, design_name, first_steps, references, units_of
from windstudy.report.sections import resource_figures as figures
from windstudy.report.units import FINE_PERCENT, PERCENT, SPEED, Unit
from windstudy.results.resource import Distribution, Resource
from windstudy.results.results import Results
from windstudy.spec.record import Record

METHODS = {
    "yearly": "Yearly values",
    "parametric": "Parametric",
    "nonparametric": "Nonparametric",
    "nonparametric_diagonal": "Nonparametric, diagonal",
}
DIAGONAL_NOTE = (
    "The diagonal form leaves out the correlation between wind conditions and shrinks as more of "
    "them are sampled: it measures the sample, not the wind."
)
POWER = Unit("W/m²", 1)
_DISTRIBUTIONS = {"empirical": "The record itself", "kde": "Kernel density"}
_PARAMETERS = {
    "shape": ("shape", Unit("", 3)),
    "scale": ("scale", SPEED),
    "mu": ("μ", Unit("", 3)),
    "sigma": ("σ", Unit("", 3)),
    "calms": ("calms", FINE_PERCENT),
    "speed": ("widths", SPEED),
    "direction": ("", Unit("°", 0)),
    "density": ("", Unit("kg/m³", 3)),
}
_MOST_DESIGNS = 6  # in print


def blocks(results: Results, in_appendix: bool = False) -> Iterator[Block | None]:
    """They belong in the appendix, unless the study asks for a distribution or a method."""
    resource, record = results.resource, results.study.wind.record
    if resource is None or record is None:
        return
    asked = (
        record.distribution != "empirical"
        or record.samples != Record.model_fields["samples"].default
        or any(criterion.sigma for criterion in results.study.criterion)
    )
    if asked == in_appendix:
        return
    yield Heading("Distributions of the wind" + ", and methods for σ" * (len(resource.years) > 2))
    if resource.power_density.sigma.yearly:
        yield Paragraph(
            [
                Ref("record-distributions"),
                " sets the sample σ of the years beside the parametric method, which carries the "
                "spread of a fitted family's parameters through, and the nonparametric one, which "
                "does the same for the frequencies of sample wind conditions.",
            ]
        )
    yield _distributions(results, resource)
    if asked or not results.designs or any(c.rule == "robust" for c in results.study.criterion):
        yield figures.years(resource, POWER)
        yield figures.joint_densities(resource)
        yield figures.conditions(resource)
    yield _design_spreads(results)


def _distributions(results: Results, resource: Resource) -> Table:
    record = results.study.wind.record
    measured = resource.power_density.sigma.yearly is not None
    methods = list(METHODS) if measured else []
    titles = {**METHODS, "nonparametric_diagonal": "Diagonal"}
    return Table(
        "record-distributions",
        "Power density" + (" and its year-to-year σ," if measured else "") + " by distribution",
        [
            Column("Distribution"),
            Column("Mean", POWER),
            Column("Against the record", PERCENT.with_sign()),
            *(Column(titles[method], POWER, "σ") for method in methods),
        ],
        [
            [
                _name(each) + (" (used)" if record and each.name == record.distribution else ""),
                each.mean,
                each.departure,
                *(getattr(each.sigma, method) for method in methods),
            ]
            for each in resource.distributions
        ],
        note=" ".join(
            [*(_parameters(each) for each in resource.distributions if each.parameters)]
            + [DIAGONAL_NOTE] * measured
        ),
    )


def _name(distribution: Distribution) -> str:
    return _DISTRIBUTIONS.get(distribution.name, distribution.name.capitalize())


def _parameters(distribution: Distribution) -> str:
    parts = (
        f"{_PARAMETERS[key][0]} {_PARAMETERS[key][1].text(value)}".strip()
        for key, value in distribution.parameters.items()
        if value or key != "calms"
    )
    return f"{_name(distribution)}: {', '.join(parts)}."


def _design_spreads(results: Results) -> Table | None:
    units = units_of(results)
    shown = list(dict.fromkeys([*chosen(results), *first_steps(results), *references(results)]))
    rows: list[Row] = []
    for index in shown[:_MOST_DESIGNS]:
        design = results.designs[index]
        if (spread := design.spread) is None:
            continue
        if len(shown) > 1:
            rows.append(Row([design_name(results, index)], "heading"))
        lines = (
            ("Net energy", units.energy, design.expected.net_mwh, spread.net_mwh_sigma),
            ("Capacity factor", FINE_PERCENT, spread.capacity_factor, spread.capacity_factor_sigma),
            ("LCOE", units.price, design.expected.lcoe, spread.lcoe_sigma),
        )
        rows += [
            Row([name, mean, *(getattr(sigmas, method) for method in METHODS)], unit=unit)
            for name, unit, mean, sigmas in lines
            if mean is not None
        ]
    if not rows:
        return None
    return Table(
        "record-design-spread",
        "How much one year differs from another, by each method",
        [Column("Figure"), Column("Expected"), *(Column(t, group="σ") for t in METHODS.values())],
        rows,
        note="The LCOE's σ is that of a single year's cost of energy, taken as the same share as "
        f"the energy's. {DIAGONAL_NOTE}",
    )
