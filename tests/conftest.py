import pytest
from hypothesis import HealthCheck, settings

from tests.support import SHARED

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# With cold caches, two workers that need the same kernel at once both compile it. So one starts on
# the file that compiles nearly all, while the other takes those that need next to none.
_FIRST = ("search/test_anneal_surrogate", "readers", "spec", "wind", "decision")
_FIRST += ("search/test_mix", "runner/test_mix", "economics")
_LONGEST = ("runner", "report")  # next, so that neither worker is left with one at the end


def pytest_collection_modifyitems(items):
    starts = [f"tests/{start}" for start in (*_FIRST, *_LONGEST)]
    items.sort(key=lambda item: [*map(item.nodeid.startswith, starts), True].index(True))


@pytest.fixture
def shared_data():
    """Real files from third parties, which the project may read but not ship."""
    if not (SHARED / "data").is_dir():
        pytest.skip("the third-party data is not here")
    return SHARED / "data"
