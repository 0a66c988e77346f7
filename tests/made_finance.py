"""A plain 50 MW project that makes 150,000 MWh a year, and its variations."""

from tests.support import fixed, results_from, small

T5 = {
    "name": "T5",
    "diameter": 150,
    "hub_height": 110,
    "price": 7e6,
    "curve": {"speed": [4, 12, 25], "power": [0, 5000, 5000]},
}
TAX = {"rate": 0.25, "depreciation_years": 10, "losses": "refunded"}
CARRIED = TAX | {"losses": "carried"}
LOAN = {"rate": 0.05, "years": 15}
GEARED = LOAN | {"gearing": 0.7}
SCULPTED = LOAN | {"repayment": "sculpted", "cover": [{"dscr": 1.3}]}
ON_P90 = LOAN | {"repayment": "sculpted", "cover": [{"dscr": 1.2, "energy": "p90"}]}
CURVE = {1: 70, 10: 50, 20: 45}
CONTRACT = {"share": 0.7, "price": 60, "years": 12}
TEN_PERCENT = {"energy": {"all": 0.1}, "yearly_energy": 0}
ECONOMICS = {
    "lifetime": 20,
    "discount_rate": 0.08,
    "energy_price": 60,
    "price_growth": 0.01,
    "degradation": 0.002,
    "operating_cost": {"per_kw": 40, "per_mwh": 2, "growth": 0.02},
    "tax": TAX,
    "debt": GEARED,
    "equity_rate": 0.08,
}


def project(economics=None, **keys):
    """With `economics` and `keys` in place of its own. None removes one."""
    changed = ECONOMICS | (economics or {})
    own = {
        "wind": {"speed": 4 + 8 * 3000 / 8760},
        "turbines": [T5],
        "wake": {"model": "none"},
        "design": fixed(*((750 * (n % 5), 750 * (n // 5)) for n in range(10))),
        "economics": {key: value for key, value in changed.items() if value is not None},
        "criterion": {"objective": "equity_npv"},
    }
    return small(**own | keys)


def financed(economics=None, **keys):
    return results_from(project(economics, **keys)).designs[0]
