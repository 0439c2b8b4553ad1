from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

from pysolver.balancing.procedures import (
    Bound,
    balance_two_matrices,
    run_procedure,
    transformation_matrix,
    update_table,
)
from pysolver.errors import BadInput, NoSolution

EXAMPLES = Path(__file__).parents[3] / "examples" / "balancing"


def table(name):
    return pd.read_csv(EXAMPLES / f"{name}.csv", index_col=0).astype(float)


def textbook_ras(cells, rows, columns):
    cells = np.array(cells)
    for _ in range(500):
        cells *= (np.asarray(rows) / cells.sum(axis=1))[:, None]
        cells *= np.asarray(columns) / np.maximum(cells.sum(axis=0), 1e-300)
    return cells


@pytest.fixture
def model():
    products = pd.read_csv(EXAMPLES / "two_matrix" / "products.csv", index_col=0)
    return {
        "domestic": table("two_matrix/domestic"),
        "imported": table("two_matrix/imports"),
        "output": products["output"],
        "imports": products["imports"],
        "value_added": products["value added"],
        "groups": products["group"].to_dict(),
        "domestic_blocks": table("two_matrix/domestic_blocks"),
        "import_blocks": table("two_matrix/import_blocks"),
        "may_be_negative": [("*", "Stocks")],
    }


def test_the_two_matrix_example_is_the_optimum_that_slsqp_finds(model):
    start = np.array([model["domestic"], model["imported"]])
    output = model["output"].to_numpy()
    by_group, by_user = np.repeat(np.eye(2), 2, axis=1), np.eye(5)[[0, 0, 1, 1, 2, 3, 4]]
    blocks = np.array([model["domestic_blocks"], model["import_blocks"]])

    def cells(ratios):
        return ratios.reshape(start.shape) * (start + 1) - 1

    def objective(ratios):
        between, final = np.split(ratios.reshape(start.shape), [4], axis=2)
        return (
            ((between - 1) ** 2 + (1 / between - 1) ** 2).sum() + 10 * ((final - 1) ** 2).sum()
        ) / 100

    def equations(ratios):
        # One row and one column in each group follow from the block totals.
        x = cells(ratios)
        rows = (x.sum(axis=2) - [output, model["imports"]])[:, ::2]
        columns = (x.sum(axis=(0, 1))[:4] - output + model["value_added"].to_numpy())[::2]
        return np.concatenate([rows.ravel(), columns, (by_group @ x @ by_user - blocks).ravel()])

    def inequalities(ratios):
        x = cells(ratios)
        stocks = x[:, :, 5].sum(axis=0)
        limits = [0.25 * output[2] - x[:, 1, 2].sum(), *(0.6 * output - x[0, :, 6])]
        signs = np.delete(x, 5, axis=2).ravel()
        return np.concatenate([limits, 0.04 * output - stocks, 0.04 * output + stocks, signs])

    found = minimize(
        objective,
        np.ones(start.size),
        method="SLSQP",
        constraints=[{"type": "eq", "fun": equations}, {"type": "ineq", "fun": inequalities}],
        options={"ftol": 1e-12, "maxiter": 500},
    )
    estimate = run_procedure("two-matrix", EXAMPLES / "two_matrix", epsilon=1, dry_run=True)
    ours = np.array([estimate["Domestic"].values, estimate["Imports"].values])
    assert ours == pytest.approx(cells(found.x), abs=5e-3)
    assert "total [Animals, Food]" in estimate.notes[1]
    assert ("Crops", "Exports") in {(c.row, c.column) for c in estimate["Imports"].filled_cells}


def test_block_totals_that_conflict_with_outputs_are_named(model):
    model["domestic_blocks"].loc["Farming", "Exports"] += 5
    with pytest.raises(NoSolution, match=r"output of Crops = 120.*block \[Farming, Exports\] = 32"):
        balance_two_matrices(**model)


def test_a_bound_that_cannot_be_met_is_named(model):
    with pytest.raises(NoSolution, match=r"domestic \[Crops, Exports\] >= 40"):
        balance_two_matrices(**model, bounds=[Bound("Crops", "Exports", lower=40, of="domestic")])


def test_negative_cells_must_be_listed_and_away_from_minus_epsilon(model):
    with pytest.raises(BadInput, match=r"\[Crops, Stocks\] is -2. List it"):
        balance_two_matrices(**model | {"may_be_negative": []})
    with pytest.raises(BadInput, match="too near minus epsilon"):
        balance_two_matrices(**model, epsilon=2)


def test_the_three_steps_pass_their_margins_on():
    old, imported = table("update/domestic"), table("update/imports")
    estimate = run_procedure("update", EXAMPLES / "update", dry_run=True)
    a_type, b_type, matrix, total = (each.to_frame() for each in estimate.tables.values())
    products, outputs = imported.index, old["Target"][imported.index].to_numpy()

    changes = (a_type - estimate["A-type"].start).loc[products].iloc[:, :4]
    shares = (changes / (old.loc[products] + imported)[changes.columns]).to_numpy()
    assert shares - shares[:, :1] - shares[:1] + shares[0, 0] == pytest.approx(0, abs=1e-9)
    assert a_type.loc[products].sum(axis=1).to_numpy() == pytest.approx(outputs)
    assert b_type.sum(axis=1).to_numpy() == pytest.approx(old["Target"][:-1].to_numpy())

    imported["Stocks"] = outputs * [1, 1, 0]
    expected = textbook_ras(imported, -a_type["Imports"][products], b_type.loc["Imports"])
    assert matrix.to_numpy() == pytest.approx(expected)
    assert total.loc[products].to_numpy() == pytest.approx(
        b_type.loc[products].to_numpy() + expected
    )
    assert "supersede" in estimate.notes[0]


def test_imports_that_turn_negative_stop_the_update_unless_signs_are_kept():
    old = pd.DataFrame(
        [[10, -30, 50, 200], [10, 10, 50, 40], [5, 5, 10, 10], [50, 20, 180, np.nan]],
        index=["a", "b", "Imports", "Target"],
        columns=["a", "b", "Households", "Target"],
    )
    imported = pd.DataFrame([[2, 2, 5], [3, 3, 5]], index=["a", "b"], columns=old.columns[:3])
    with pytest.raises(NoSolution, match=r"sign of the imports of a \(-"):
        update_table(old, imported)
    estimate = update_table(old, imported, keep_signs=True)
    assert estimate["Import matrix"].values.min() >= 0
    assert "Are these negative flows meant? [a, b]." in estimate.notes


def test_investment_is_balanced_in_layers_then_added_up_net_of_duties():
    flows, duties, taxes = (
        textbook_ras(t.iloc[:-1, :-1], t["Target"][:-1], t.loc["Target"][:-1])
        for t in (table(f"investment/{name}") for name in ("flows", "duties", "taxes"))
    )
    expected = np.array([(flows[:2] - duties).sum(axis=0), flows[2], duties.sum(0), taxes.sum(0)])
    estimate = run_procedure("transformation", EXAMPLES / "investment", dry_run=True)
    assert estimate["Transformation"].row_labels == ("Equipment", "Construction", "Duties", "Taxes")
    assert estimate["Transformation"].values == pytest.approx(expected)
    assert estimate["Shares"].values == pytest.approx(expected / expected.sum(axis=0))


def test_margins_at_different_prices_name_their_layer():
    taxes = table("investment/taxes")
    taxes.loc["Target", "Farming"] += 1
    with pytest.raises(BadInput, match=r"^Taxes: .*a gap of 1"):
        transformation_matrix(table("investment/flows"), taxes=taxes)
