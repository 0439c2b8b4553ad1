"""The shipped scenarios of the 1994 model."""

import pytest

import pysolver
from tests.support.hungary1994 import BOOK, EXPECTED

REFERENCE_CASES = {
    "SO2 tax, wage": "so2_tax_wage",
    "CO2 tax, lump": "co2_tax_lump",
    "SO2 cap": "so2_cap",
    "CO2 and NOx caps": "two_caps_one_slack",
    "Standards": "standards",
    "Fuel tax +50%": "fuel_tax",
    "Oil price +20%": "oil_price",
}


@pytest.fixture(scope="module")
def comparison():
    return pysolver.run(BOOK, show=list(EXPECTED["base"]), dry_run=True)


def test_every_scenario_solves_without_a_warning(comparison):
    assert comparison.converged
    assert [name for name, result in comparison.scenarios.items() if result.warnings] == []


@pytest.mark.parametrize(("scenario", "case"), REFERENCE_CASES.items())
def test_a_scenario_gives_its_reference_case(comparison, scenario, case):
    expected = EXPECTED[case]
    ours = {key: comparison.value(scenario, key) for key in expected}
    assert ours == pytest.approx(expected, rel=1e-6, abs=1e-6)
    welfare = expected["UTIL"] - EXPECTED["base"]["UTIL"]
    assert comparison.value(scenario, "EV") == pytest.approx(welfare, abs=1e-5)
