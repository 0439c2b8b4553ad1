"""The standard model as a whole."""

from __future__ import annotations

from collections.abc import Sequence

from workbook.builder import Model
from workbook.standard import closures, data, results, tables
from workbook.standard.calibration import declare_calibration
from workbook.standard.dynamics import declare_dynamics
from workbook.standard.economy import Economy
from workbook.standard.equations import declare_equations
from workbook.standard.inputs import Inputs
from workbook.standard.notes_sheets import NOTES, declare_accounts, declare_notes
from workbook.standard.scenarios import declare_scenarios

_ABOUT = (
    "The standard general equilibrium model of one country, calibrated by live formulas to the "
    "social accounting matrix on the sheet SAM. Economy describes the base year. CompaRes has the "
    "results of a first set of scenarios, which you can change on Scenarios."
)
_CAUTION = (
    "The elasticities that Data marks as assumed are round figures, not estimates for this "
    f"country. {NOTES} lists every change to the data. Read both before you quote a result."
)
_CLOSURE = (
    "For a short-run study, set FCLOS to specific for capital and land. To compare welfare, use "
    "SICLOS 1 with GOVCLOS 2: a gain then cannot come from less investment or a larger deficit."
)
_DYNAMIC = (
    "This workbook is dynamic. Solve finds one period. Run takes the baseline and every scenario "
    "through all periods. Capital is specific within a period, and saving drives investment."
)
_PAPER = (
    "Hans Lofgren, Rebecca Lee Harris and Sherman Robinson (2002): A Standard Computable General "
    "Equilibrium (CGE) Model in GAMS. IFPRI. The VAT, energy, emissions and GOVCLOS 4 to 6 are "
    "added here."
)
_CAPITAL = "The rule for new capital: James Thurlow (2004), TIPS Working Paper 1-2004."


def model_of(
    economy: Economy, inputs: Inputs, periods: int, place: str, sources: Sequence[str]
) -> Model:
    """With no `periods` it is static. `place` ends the title."""
    is_dynamic = periods > 0
    m = Model(
        f"The standard model, on {place}",
        about=[_ABOUT, _CAUTION, _DYNAMIC if is_dynamic else _CLOSURE],
        sources=[_PAPER, *([_CAPITAL] if is_dynamic else []), *sources],
        first_shock="On ParSimu, type 0.02 over tvat, the VAT on a good that households buy.",
    )
    data.declare_sets(m, economy, inputs)
    tables.declare_economy(m, economy)
    data.declare_sam(m, economy)
    data.declare_inputs(m, inputs)
    closures.declare_switches(m, economy, is_dynamic)
    declare_calibration(m, economy)
    declare_equations(m, economy)
    closures.declare_closures(m)
    results.declare_welfare(m, is_dynamic)
    if is_dynamic:
        declare_dynamics(m, economy, inputs, periods)
    tables.declare_new_sam(m, economy)
    results.declare_indicators(m, bool(inputs.emitted.any()))
    results.declare_checks(m)
    if not is_dynamic:
        closures.declare_idle_shocks(m)
    declare_accounts(m, economy)
    declare_notes(m, economy)
    declare_scenarios(m, economy, inputs, is_dynamic)
    return m
