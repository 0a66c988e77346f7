"""A run's answer in a few plain lines, for a terminal."""

from windstudy.report import naming, recommendation, risks
from windstudy.results.decision import Decision
from windstudy.results.results import Results
from windstudy.wording import printable, remark

_MOST_DECISIONS = 10


def brief(results: Results) -> str:
    lines = [results.study.title, "".join(recommendation.verdict(results))]
    if figures := recommendation.key_figures(results):
        lines += [f"  {figure.label}: {figure.unit.text(figure.value)}" for figure in figures]
    if len(results.decisions) > 1:
        lines += [_choice(results, decision) for decision in results.decisions[:_MOST_DECISIONS]]
    if len(results.decisions) > _MOST_DECISIONS:
        lines.append(f"and {len(results.decisions) - _MOST_DECISIONS} more decisions")
    own = set(map(remark, results.warnings))  # those that --strict refuses
    lines += [f"{'Warning' if w in own else 'Note'}: {w}" for w in risks.warnings(results)]
    return printable("\n".join(lines)).replace("\N{NO-BREAK SPACE}", " ")


def _choice(results: Results, decision: Decision) -> str:
    name = naming.decision_name(results, decision)
    if decision.design is None:
        return f"{name}: no feasible design"
    design = naming.makeup(results.designs[decision.design], 5)
    value = naming.value_unit(results, decision).text(decision.value)
    return f"{name}: {design}; {value}" + ("" if decision.build else "; do not build")
