"""Puts a run's results together, whatever its design space."""

from collections.abc import Sequence
from typing import Any

from windstudy.analysis.inputs import (
    conditions_of,
    defaults_of,
    pooled_wind,
    scenarios_of,
    turbine_types_of,
)
from windstudy.analysis.published import published_of
from windstudy.economics.appraisal import Appraiser
from windstudy.results.decision import Decision
from windstudy.results.design import Design
from windstudy.results.inputs import Site
from windstudy.results.results import Results
from windstudy.spec.loading import input_notes


def results_of(
    appraiser: Appraiser,
    designs: Sequence[Design] = (),
    decisions: Sequence[Decision] = (),
    notes: Sequence[str] = (),
    **fields: Any,
) -> Results:
    study = appraiser.study
    if study.wind.record is not None:
        from windstudy.analysis.resource import resource_results

        fields["resource"] = resource_results(study)
    scenarios = scenarios_of(appraiser.scenarios)
    conditions = conditions_of(appraiser, scenarios, designs)
    results = Results(
        notes=tuple(dict.fromkeys([*input_notes(study), *notes])),
        scenarios=scenarios,
        decisions=tuple(decisions),
        designs=tuple(designs),
        conditions=conditions,
        pooled_wind=pooled_wind(study, appraiser.scenarios),
        site=_site(appraiser),
        turbine_types=turbine_types_of(study, appraiser.fleet),
        defaults=defaults_of(appraiser, conditions),
        input_hashes=dict(study.loaded.hashes),
        study=study,
        **fields,
    )
    return results.model_copy(update={"published": published_of(results)})


def _site(appraiser: Appraiser) -> Site:
    study, site = appraiser.study, appraiser.study.site
    if not (site.boundary or site.exclusions or site.soft_ground or site.roads):
        return Site(crs=study.loaded.crs, north=study.loaded.north)
    from windstudy.analysis.site import site_of

    return site_of(study, appraiser.costing.ground)
