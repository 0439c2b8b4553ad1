"""The kinds of account in a social accounting matrix (SAM), and who may pay whom."""

from enum import StrEnum


class AccountKind(StrEnum):
    """What an account is. The values are the words that a table of accounts uses."""

    ACTIVITY = "activity"
    COMMODITY = "commodity"
    MARGIN = "margin"
    MARGIN_DOMESTIC = "margin_domestic"
    MARGIN_IMPORT = "margin_import"
    MARGIN_EXPORT = "margin_export"
    LABOUR = "labour"
    CAPITAL = "capital"
    LAND = "land"
    ENTERPRISE = "enterprise"
    HOUSEHOLD = "household"
    GOVERNMENT = "government"
    TAX_ACTIVITY = "tax_activity"
    TAX_VALUE_ADDED = "tax_value_added"
    TAX_SALES = "tax_sales"
    TAX_IMPORT = "tax_import"
    TAX_EXPORT = "tax_export"
    TAX_DIRECT = "tax_direct"
    SAVING = "saving"
    STOCKS = "stocks"
    WORLD = "world"
    # These stand only in a SAM as it is read. Preparing it turns them into the kinds above.
    SECTOR = "sector"  # an activity and its commodity in one account
    EXPORT = "export"  # the exports of one commodity
    TAX = "tax"  # several taxes in one account, told apart by who pays


K = AccountKind
FACTORS = (K.LABOUR, K.CAPITAL, K.LAND)
PRODUCERS = (K.ACTIVITY, K.SECTOR)
INSTITUTIONS = (K.ENTERPRISE, K.HOUSEHOLD)
MARGINS = (K.MARGIN, K.MARGIN_DOMESTIC, K.MARGIN_IMPORT, K.MARGIN_EXPORT)
TAXES = (K.TAX_ACTIVITY, K.TAX_VALUE_ADDED, K.TAX_SALES, K.TAX_IMPORT, K.TAX_EXPORT, K.TAX_DIRECT)

# The cells that a prepared SAM may fill: for each kind of payer, the kinds that it pays.
PAYEES: dict[AccountKind, tuple[AccountKind, ...]] = {
    K.ACTIVITY: (K.COMMODITY, *FACTORS, K.TAX_ACTIVITY, K.TAX_VALUE_ADDED),
    K.COMMODITY: (K.ACTIVITY, *MARGINS, K.TAX_SALES, K.TAX_IMPORT, K.TAX_EXPORT, K.WORLD),
    **dict.fromkeys(MARGINS, (K.COMMODITY,)),
    **dict.fromkeys(FACTORS, (*INSTITUTIONS, K.GOVERNMENT, K.TAX_DIRECT, K.WORLD)),
    K.ENTERPRISE: (*INSTITUTIONS, K.GOVERNMENT, K.TAX_DIRECT, K.SAVING, K.WORLD),
    K.HOUSEHOLD: (
        *(K.COMMODITY, K.ACTIVITY, *INSTITUTIONS),
        *(K.GOVERNMENT, K.TAX_DIRECT, K.SAVING, K.WORLD),
    ),
    K.GOVERNMENT: (K.COMMODITY, *INSTITUTIONS, K.GOVERNMENT, K.SAVING, K.WORLD),
    **dict.fromkeys(TAXES, (K.GOVERNMENT,)),
    K.SAVING: (K.COMMODITY, K.STOCKS),
    K.STOCKS: (K.COMMODITY,),
    K.WORLD: (K.COMMODITY, *FACTORS, *INSTITUTIONS, K.GOVERNMENT, K.SAVING),
}
