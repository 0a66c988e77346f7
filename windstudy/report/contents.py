"""The sections of a report, in their order. One with nothing to say returns None."""

from collections.abc import Callable

from windstudy.report.blocks import Section
from windstudy.report.document import Document, assemble
from windstudy.report.sections import (
    appendix,
    cables,
    cash_flow,
    decisions,
    dwellings,
    energy,
    financing,
    inputs,
    investors,
    lattice,
    mix,
    money,
    permit,
    published,
    resource,
    risks,
    robust,
    summary,
    turbine_types,
    turbulence,
)
from windstudy.results.results import Results

SECTIONS: tuple[Callable[[Results], Section | None], ...] = (
    # What a client reads
    summary.section,
    mix.section,
    money.section,
    financing.lender_section,
    risks.section,
    permit.section,
    # The evidence
    turbine_types.section,
    decisions.section,
    investors.section,
    robust.section,
    lattice.section,
    energy.section,
    cash_flow.section,
    risks.years_section,
    dwellings.section,
    turbulence.section,
    cables.section,
    resource.section,
    inputs.section,
    published.section,
    appendix.section,
)


def document_of(results: Results) -> Document:
    return assemble(section(results) for section in SECTIONS)
