from tests.support import fixed, small, study_from
from windstudy.farm import engine
from windstudy.results.results import to_json
from windstudy.runner import running
from windstudy.runner.executors import Executor


def test_remembered_tables_change_no_result_and_spare_the_engine(monkeypatch):
    study = study_from(
        small(
            wind={"weibull": {"scale": 8, "shape": 2}, "resolution": {"direction": 10}},
            wake=[{"model": "jensen", "expansion": k, "probability": 0.5} for k in (0.04, 0.08)],
            design=fixed((0, 0), (400, 50), (100, 600)),
        )
    )
    solved, compiled = [], engine._compiled

    def counted(function, name):
        return lambda *given: solved.append(name) or compiled(function, name)(*given)

    monkeypatch.setattr(engine, "_compiled", counted)
    monkeypatch.setattr(engine, "_threads", 1)
    plain = to_json(running.finish(running.explore(study, Executor()), figures=False))
    without = len(solved)
    monkeypatch.setattr(engine, "WORK_PER_THREAD", 1)
    assert to_json(running.finish(running.explore(study, Executor()), figures=False)) == plain
    assert len(solved) - without < without / 2
