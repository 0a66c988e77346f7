"""Does the record give what the rest of the study asks of it?"""

from windstudy.errors import Mistake
from windstudy.readers.records.years import LEAST_YEARS
from windstudy.spec.base import Mistakes
from windstudy.spec.study import Study


def directions(study: Study) -> Mistakes:
    record, design = study.loaded.record, study.design
    if record is None or record.has_directions or design is None or design.kind == "mix":
        return
    alone = design.kind == "fixed" and len(design.turbines) == 1 and not study.references
    if any(wake.model != "none" for wake in study.wakes) and not alone:
        below = ("reference",) * bool(record.reference_paths)
        yield Mistake(
            f"wakes need wind directions, and none were found in the {(*below, 'record')[0]}",
            "name their column with `columns: {direction: ...}`",
            ("wind", "record", *below, "columns", "direction"),
        )


def years(study: Study) -> Mistakes:
    record = study.loaded.record
    if record is None or len(record.years) >= LEAST_YEARS:
        return
    for index, criterion in enumerate(study.criterion):
        if criterion.sigma is not None:
            yield Mistake(
                f"`sigma` needs {LEAST_YEARS} measured years, and the record has "
                f"{len(record.years)}",
                "remove it, and `uncertainty.yearly_speed` stands in",
                ("criterion", index, "sigma"),
            )
