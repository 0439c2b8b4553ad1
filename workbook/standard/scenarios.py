"""A first study, with the scenarios that suit the SAM."""

from __future__ import annotations

from workbook.builder import Model
from workbook.builder.algebra.declarations import Entry
from workbook.standard.closures import invests
from workbook.standard.economy import Economy, K
from workbook.standard.inputs import Inputs

_SAME_SAVING = "Direct taxes keep government saving as it was."
_SHARE_OF_GDP, _SHARE_OF_FUEL_BILL = 0.01, 0.2


def declare_scenarios(m: Model, economy: Economy, inputs: Inputs, is_dynamic: bool) -> None:
    """Capital and land stay put, and neither investment nor the deficit pays for a gain."""
    staying = [] if is_dynamic else economy.of(K.CAPITAL, K.LAND)
    closure: dict[str, Entry] = {"GOVCLOS": 2}
    closure |= {f"FCLOS[{factor}]": "specific" for factor in staying}

    def scenario(name: str, changes: dict[str, Entry], description: str) -> None:
        start = 1 if is_dynamic else None
        m.scenario(name, closure | changes, description=description, start=start)

    if is_dynamic:
        m.scenario("Baseline", description="Balanced growth at the rate g on Data.")
    has_imports = economy.paid(economy.of(K.COMMODITY), K.WORLD).any()
    if economy.collects(K.TAX_IMPORT):
        scenario("Tariffs halved", {"tm": "*0.5"}, f"Every tariff is halved. {_SAME_SAVING}")
    elif has_imports:
        text = f"The SAM has no tariffs, so all imports get one of 5%. {_SAME_SAVING}"
        scenario("A 5% tariff", {"tm": 0.05}, text)
    if has_imports:
        scenario(
            "Dearer imports", {"pwm": "*1.05"}, f"World prices of imports rise 5%. {_SAME_SAVING}"
        )
    text = "VAT on all that households buy rises 2 points."
    if invests(economy):
        changes: dict[str, Entry] = {"tvat": 0.02, "GOVCLOS": 1, "SICLOS": 3}
        scenario("VAT rise", changes, f"{text} The revenue is saved and invested.")
    else:
        scenario("VAT rise", {"tvat": 0.02}, f"{text} {_SAME_SAVING}")
    emitted = float(inputs.emitted.sum())
    if not emitted:
        text = f"All factors become 1% more productive. {_SAME_SAVING}"
        scenario("Higher productivity", {"alphava": 1.01}, text)
        return
    bill = sum(inputs.purchases(name)[inputs[name].values > 0].sum() for name in ("CO2A", "CO2H"))
    revenue = min(_SHARE_OF_GDP * economy.gdp, _SHARE_OF_FUEL_BILL * bill)
    tax = float(f"{revenue / emitted:.2g}")
    text = f"A tax of {tax:g} on a unit of emissions, {tax * emitted / economy.gdp:.1%} of GDP."
    paid_out: dict[str, Entry] = {"tco2bar": tax, "GOVCLOS": 6}
    scenario("Carbon tax", paid_out, f"{text} The revenue is paid out to households.")
    text = f"A tax holds emissions 5% below the base year's. {_SAME_SAVING}"
    scenario("Emissions cap", {"co2cap": float(f"{0.95 * emitted:.6g}")}, text)
