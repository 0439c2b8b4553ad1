"""The core-periphery model as a whole."""

from __future__ import annotations

from pysolver.common.paths import FilePath
from pysolver.tables import ReadOptions
from workbook.builder import Model
from workbook.core_periphery.diagrams import declare_diagrams
from workbook.core_periphery.equilibrium import declare_benchmark, declare_data, declare_equilibrium
from workbook.core_periphery.geography import twins
from workbook.core_periphery.migration import declare_migration, declare_scenarios
from workbook.core_periphery.reading import read_geography
from workbook.core_periphery.thresholds import declare_thresholds

_ABOUT = (
    "Why does industry gather in a few places? Firms want to be near their customers, and workers "
    "near the firms whose goods they buy. Farmers cannot move, and their demand pulls the other "
    "way. The transport cost T decides which force wins.",
    "Solve finds wages and prices with the workers where they are. Run lets them move, period by "
    "period, towards higher real wages. The figures illustrate the theory and describe no economy.",
)
_SOURCES = (
    "Péter Járosi: A térbeli számszerűsített általános egyensúlyi modellezés (Spatial computable "
    "general equilibrium modelling), doctoral thesis, University of Pécs, chapter 3. Numbers such "
    "as 3-14 are its equations'. It presents Paul Krugman's model, after Fujita, Krugman and "
    "Venables: The Spatial Economy (1999).",
)


def core_periphery(data: FilePath | None = None, options: ReadOptions | None = None) -> Model:
    """The catalog's builder."""
    geography = twins() if data is None else read_geography(data, options)
    m = Model(
        f"Krugman's core-periphery model, with {len(geography.regions)} regions",
        about=_ABOUT,
        sources=[*_SOURCES, *geography.sources],
        first_shock="On ParSimu, move workers: type 0.6 in the first cell of lambda.",
    )
    declare_data(m, geography)
    declare_benchmark(m)
    declare_thresholds(m)
    declare_equilibrium(m, geography)
    declare_migration(m, geography)
    declare_scenarios(m, geography)
    declare_diagrams(m, geography)
    return m
