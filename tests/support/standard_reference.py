"""The standard model in its published form, in plain numpy. It shares no code with the product.

Every bundle is a production function with share and shift parameters, and its first-order
conditions. The product has cost functions around the base year instead.
"""

import re
from types import SimpleNamespace

import numpy as np
from scipy.linalg import lu_factor, lu_solve

DEFAULTS = {"SIGMAQ": 2, "SIGMAT": 2, "PRODELAS": 0.8, "ELASAC": 6, "FRISCH": -2}
DEFAULTS |= {"LESELAS1": 1, "LESELAS2": 1}
DATA = {"c": "SIGMAQ SIGMAT ELASAC ENERGY", "a": "PRODELAS PRODELAS2 SIGMAVE SIGMAEN"}
DATA |= {"h": "FRISCH", "ch": "LESELAS1 CO2H", "ca": "CO2A", "fa": "QFBASE"}
DATA |= {"ach": "LESELAS2 SHRHOME"}
OTHERS = {
    "a": "QA PA QVA PVA QINTA PINTA ta tva alphava",
    "c": "PM PE PDD PDS PQ PX QM QE QD QQ QX QT QG QINV pwm pwe tm te tq tvat qbarg",
    "f": "WF QFS YF FCLOS qfsbar wfbar tf",
    "h": "EV CV EH RCONS",
    "i": "YI TINS MPS tinsbar tins01 mps01 trnsfr_row trnsfr_gov",
    "fa": "QF WFA qfbar",
    "gf": "YIF",
    "ii": "TRII",
    "ch": "QH",
    "ac": "QXAC PXAC",
    "ca": "QINT",
    "cc": "icd icm ice",
    "ach": "QHA",
}
AXES = {
    name: axes for each in (DATA, OTHERS) for axes, names in each.items() for name in names.split()
}
ADJUSTERS = ("DTINS", "TINSADJ", "TQADJ", "DVAT", "DTRANS")
GROWING = "pop qbarg qbarinv qdst fsavbar gsavbar govrow trnsfr_gov trnsfr_row trnsfr_fac"


def over(a, b, otherwise=0.0):
    a, b = np.broadcast_arrays(a, b)
    return np.divide(a, b, out=np.full(a.shape, otherwise, float), where=b != 0)


class Bundle:
    """total = alpha * SUM(delta * part^-rho)^(-1/rho), for each column. A CET has sigma < 0."""

    def __init__(self, sigma, total, parts, prices):
        self.used, self.exists = parts > 0, (parts > 0).any(axis=0)
        self.fixed, self.unit = sigma == 0, sigma == 1
        self.rho = np.where(self.fixed, 1, over(1, sigma) - 1)
        self.coefficients = over(parts, total)
        weights = self.used * prices * np.where(self.used, parts, 1) ** (1 + self.rho)
        self.delta, self.alpha = over(weights, weights.sum(axis=0)), 1
        self.alpha = over(total, self.output(np.where(self.used, parts, 1)), 1)

    def output(self, parts):
        inner = np.where(self.exists, (self.delta * parts**-self.rho).sum(axis=0), 1)
        ces = inner ** over(-1, self.rho)
        return self.alpha * np.where(self.unit, (parts**self.delta).prod(axis=0), ces)

    def gaps(self, total, price, parts, prices, shift=1):
        parts = np.where(self.used, parts, 1)
        terms = self.delta * parts**-self.rho
        marginal = over(price * total * terms / parts, terms.sum(axis=0))
        spent = (self.used * parts * prices).sum(axis=0)
        whole = np.where(
            self.fixed, over(spent, price * total), over(shift * self.output(parts), total)
        )
        each = np.where(
            self.fixed, self.coefficients * total / shift / parts, over(marginal, prices)
        )
        return np.log(np.concatenate([whole[self.exists], each[self.used]]))


class Reference:
    def __init__(self, kinds, flows, data=()):
        """`kinds` by account; `flows` is balanced; `data` has pairs of a key and a value."""
        self.accounts, self.kinds = list(kinds), np.array(list(kinds.values()))
        self.sets = {
            "a": self.of("activity"),
            "c": self.of("commodity"),
            "f": self.of("labour", "capital", "land"),
            "h": self.of("household"),
            "i": self.of("enterprise", "household"),
            "g": self.of("enterprise", "household") + self.of("government"),
        }
        self.data = SimpleNamespace()
        for name in " ".join(DATA.values()).split():
            shape = [len(self.sets[axis]) for axis in AXES[name]]
            setattr(self.data, name, np.full(shape, DEFAULTS.get(name, 0), float))
        self.change(self.data, data)
        self.sam = self.prepared(np.array(flows, float))
        self.calibrate()

    def of(self, *kinds):
        return np.flatnonzero(np.isin(self.kinds, kinds)).tolist()

    def place(self, key):
        name, *labels = filter(None, re.split(r"[\[\],]", key))
        axes = (self.sets[axis] for axis in AXES.get(name, ""))
        return name, tuple(
            axis.index(self.accounts.index(label))
            for axis, label in zip(axes, labels, strict=False)
        )

    def change(self, values, changes):
        for key, entry in dict(changes).items():
            name, index = self.place(key)
            array = np.array(getattr(values, name))
            if str(entry).startswith("*"):
                array[index] *= float(entry[1:])
            else:
                array[index] = entry if array.dtype.kind == "U" else float(entry)
            setattr(values, name, array)

    def prepared(self, s):
        a, c, f, i = (self.sets[name] for name in "acfi")
        (gov,), (row,), (saving,) = (self.of(kind) for kind in ("government", "world", "saving"))
        pairs = [(each, row) for each in [*i, gov]] + [(row, each) for each in f]
        for receiver, payer in pairs + [(each, gov) for each in i]:
            s[receiver, payer] -= s[payer, receiver]
            s[payer, receiver] = 0
        np.fill_diagonal(s, 0)
        made, imports = s[a][:, c].sum(axis=0), s[row, c]
        net = s[c, row] - s[self.of("tax_export", "margin_export")][:, c].sum(axis=0)
        passing = np.where(net > made * (1 + 1e-6), over(net * imports, made + imports), 0)
        s[row, c] -= passing
        s[c, row] -= passing
        for stocks in self.of("stocks"):
            negative = np.minimum(s[c, saving], 0)
            s[c, saving] -= negative
            s[c, stocks] += negative
            s[stocks, saving] += negative.sum()
        return s

    def calibrate(self):
        s, d = self.sam, self.data
        a, c, f, h, i, g = (self.sets[name] for name in "acfhig")
        p, v = self.inputs, self.base = SimpleNamespace(), SimpleNamespace()

        def paid(payers, *kinds):
            return s[self.of(*kinds)][:, payers].sum(axis=0)

        def got(receivers, kind):
            return s[receivers][:, self.of(kind)].sum(axis=1)

        v.QXAC, v.QA = s[a][:, c], s[a].sum(axis=1)
        v.QX, imports, exports = v.QXAC.sum(axis=0), paid(c, "world"), got(c, "world")
        v.QD = v.QX - exports + paid(c, "tax_export", "margin_export")
        v.QD[abs(v.QD) <= 1e-6 * v.QX] = 0
        v.QE = v.QX - v.QD
        home, money = over(v.QD, v.QD + imports), np.zeros((3, len(c), len(c)))
        splits = {"margin": (home, 1 - home, 0), "margin_domestic": (1, 0, 0)}
        splits |= {"margin_import": (0, 1, 0), "margin_export": (0, 0, 1)}
        for account in self.of(*splits):
            for table, share in zip(money, splits[self.kinds[account]], strict=True):
                table += np.outer(s[c, account] / s[c, account].sum(), s[account, c] * share)
        price = over(v.QD + money[0].sum(axis=0), v.QD, 1)
        v.QM = (imports + paid(c, "tax_import") + money[1].sum(axis=0)) / price
        v.QQ = v.QD + v.QM
        v.PQ = over(price * v.QQ + paid(c, "tax_sales"), v.QQ)
        pq = np.where(v.QQ > 0, v.PQ, 1)
        p.tq, p.tvat = over(paid(c, "tax_sales"), pq * v.QQ), np.zeros(len(c))
        p.pwm, p.tm = over(imports, v.QM), over(paid(c, "tax_import"), imports)
        p.pwe, p.te = over(exports, v.QE), over(paid(c, "tax_export"), exports)
        p.icd, p.icm, p.ice = over(money / pq[:, None], np.array([v.QD, v.QM, v.QE])[:, None])
        p.qbarg, p.qbarinv, p.qdst = (got(c, x) / pq for x in ("government", "saving", "stocks"))
        v.PDS, v.PX, v.PXAC = (1.0 * (x > 0) for x in (v.QD, v.QX, v.QXAC))
        dwts = (v.QX - exports + paid(c, "margin_export")) * (v.QD > 0)
        self.dwts, self.cwts = dwts / dwts.sum(), s[c][:, h] / s[c][:, h].sum()
        v.CPI = (self.cwts * pq[:, None]).sum()

        weights = np.where(d.SHRHOME.any(axis=1, keepdims=True), d.SHRHOME, v.QXAC[..., None])
        qha = s[a][:, h][:, None] * over(weights, weights.sum(axis=1, keepdims=True))
        self.theta = (v.QXAC + qha.sum(axis=2)) / v.QA[:, None]
        qint, qh, wages = s[c][:, a] / pq[:, None], s[c][:, h] / pq[:, None], s[f][:, a]
        self.ea, self.eh = over(d.CO2A, qint), over(d.CO2H, qh)
        v.QVA = wages.sum(axis=0) + paid(a, "tax_value_added")
        p.tva, p.ta = over(paid(a, "tax_value_added"), v.QVA), paid(a, "tax_activity") / v.QA
        v.QF = np.where(d.QFBASE > 0, d.QFBASE, wages)
        v.WF = wages.sum(axis=1) / v.QF.sum(axis=1)
        v.WFDIST = over(wages, v.QF) / v.WF[:, None]
        v.QFUEL, others = qint * d.ENERGY[:, None], qint * (1 - d.ENERGY[:, None])
        v.QEN, v.QOT = pq @ v.QFUEL, pq @ others
        v.QVE, self.ica = v.QVA + v.QEN, over(others, v.QOT)
        v.PVA, v.PEN, v.PVE = (1.0 * (x > 0) for x in (v.QVA, v.QEN, v.QVE))
        self.value_added = Bundle(d.PRODELAS, v.QVA, v.QF, over(wages, v.QF))
        self.energy = Bundle(d.SIGMAEN, v.QEN, v.QFUEL, pq[:, None])
        self.middle = Bundle(d.SIGMAVE, v.QVE, np.array([v.QVA, v.QEN]), 1)
        self.top = Bundle(d.PRODELAS2, v.QA, np.array([v.QVE, v.QOT]), 1)
        self.makers = Bundle(d.ELASAC, v.QX, v.QXAC, 1)
        self.cet = Bundle(-d.SIGMAT, v.QX, np.array([v.QE, v.QD]), 1)
        self.armington = Bundle(d.SIGMAQ, v.QQ, np.array([v.QM, v.QD]), price)

        v.YI, tax, saved = s[i].sum(axis=1), paid(i, "tax_direct"), paid(i, "saving")
        p.tf, self.shif = paid(f, "tax_direct") / wages.sum(axis=1), s[g][:, f]
        self.shif = self.shif / self.shif.sum(axis=0)
        p.tinsbar, p.mpsbar = tax / v.YI, saved / (v.YI - tax)
        self.shii = s[i][:, i] / (v.YI - tax - saved)
        p.trnsfr_gov, p.trnsfr_row = got(i, "government") / v.CPI, got(i, "world")
        p.trnsfr_fac, p.govrow = paid(f, "world"), got(self.of("government"), "world")[0]
        p.fsavbar, p.gsavbar = (got(self.of("saving"), x)[0] for x in ("world", "government"))
        self.is_household = np.isin(i, h)
        spending = s[c][:, h].sum(axis=0) + qha.sum(axis=(0, 1))
        engel = (d.LESELAS1 * s[c][:, h]).sum(axis=0) + (d.LESELAS2 * qha).sum(axis=(0, 1))
        self.betam, self.betah = d.LESELAS1 * s[c][:, h] / engel, d.LESELAS2 * qha / engel
        self.gammam = qh + self.betam * spending / d.FRISCH / pq[:, None]
        self.gammah = qha + self.betah * spending / d.FRISCH
        self.trshare, self.size = spending / spending.sum(), v.QVA.sum()
        absorption = spending.sum() + pq @ (p.qbarg + p.qbarinv + p.qdst)
        p.invshr, p.govshr = pq @ (p.qbarinv + p.qdst) / absorption, pq @ p.qbarg / absorption
        p.qfbar, p.qfsbar, p.wfbar = v.QF, v.QF.sum(axis=1), v.WF
        p.alphava, p.tins01, p.mps01 = np.ones(len(a)), np.ones(len(i)), np.ones(len(i))
        p.FCLOS, p.NUMERAIRE = np.full(len(f), "mobile", "U10"), "CPI"
        p.GOVCLOS = p.ROWCLOS = p.SICLOS = p.level = p.exrbar = p.pop = 1.0
        p.tco2bar = p.co2cap = 0.0
        v.EXR = v.IADJ = v.GADJ = 1.0
        self.emissions = d.CO2A.sum() + d.CO2H.sum()
        self.signed = dict.fromkeys([*ADJUSTERS, "DMPS", "MPSADJ"], 1.0)
        self.signed |= {"DTRANS": self.size, "FSAV": self.size}
        self.signed["TCO2"] = self.size / (self.emissions or self.size)

    def unpacked(self, x):
        """Positive unknowns are the logarithms of their ratios to the base year."""
        v, start = SimpleNamespace(), len(self.signed)
        for (name, scale), value in zip(self.signed.items(), x, strict=False):
            setattr(v, name, scale * value)
        for name, base in vars(self.base).items():
            values = np.array(base, float)
            count = np.count_nonzero(values)
            values[values != 0] *= np.exp(x[start : start + count])
            setattr(v, name, values)
            start += count
        return v

    def complete(self, v, p):
        """Adds what follows from the unknowns."""
        v.REL, v.DPI = v.CPI / self.base.CPI, self.dwts @ v.PDS
        v.PM = p.pwm * (1 + p.tm) * v.EXR + v.PQ @ p.icm
        v.PE = p.pwe * (1 - p.te) * v.EXR - v.PQ @ p.ice
        v.PDD, v.TQ, vat = v.PDS + v.PQ @ p.icd, p.tq * (1 + v.TQADJ), p.tvat + v.DVAT
        v.PQA = v.PQ[:, None] + v.TCO2 * v.REL * self.ea
        v.PQH = (v.PQ * (1 + vat))[:, None] + v.TCO2 * v.REL * self.eh
        v.PA, v.QINT = (self.theta * v.PXAC).sum(axis=1), self.ica * v.QOT + v.QFUEL
        v.QINTA = v.QINT.sum(axis=0)
        v.PINTA = over((v.PQA * v.QINT).sum(axis=0), v.QINTA)
        v.QT = p.icm @ v.QM + p.ice @ v.QE + p.icd @ v.QD
        v.WFA, v.QFS = v.WF[:, None] * v.WFDIST, v.QF.sum(axis=1)
        v.YF = (v.WFA * v.QF).sum(axis=1)
        v.YIF = self.shif * ((1 - p.tf) * v.YF - p.trnsfr_fac * v.EXR)
        v.TINS = p.tinsbar * (1 + v.TINSADJ * p.tins01) + v.DTINS * p.tins01
        v.MPS = p.mpsbar * (1 + v.MPSADJ * p.mps01) + v.DMPS * p.mps01
        left = (1 - v.MPS) * (1 - v.TINS) * v.YI
        v.TRII = self.shii * left
        v.EH = (left - v.TRII.sum(axis=0))[self.is_household]
        own = v.PXAC[..., None]
        needs = (v.PQH * self.gammam).sum(axis=0) + (own * self.gammah).sum(axis=(0, 1))
        v.SPARE = v.EH - p.pop * needs
        v.QH = p.pop * self.gammam + over(self.betam * v.SPARE, v.PQH)
        v.QHA = p.pop * self.gammah + over(self.betah * v.SPARE, own)
        v.QINV, v.QG = v.IADJ * p.qbarinv, v.GADJ * p.qbarg
        v.EMIS = (self.ea * v.QINT).sum() + (self.eh * v.QH).sum()
        v.YG = v.TINS @ v.YI + p.tf @ v.YF + p.tva @ (v.PVA * v.QVA) + p.ta @ (v.PA * v.QA)
        v.YG += v.TQ @ (v.PQ * v.QQ) + v.YIF[-1].sum() + (vat * v.PQ) @ v.QH.sum(axis=1)
        v.YG += (p.tm @ (p.pwm * v.QM) + p.te @ (p.pwe * v.QE) + p.govrow) * v.EXR
        v.YG += v.TCO2 * v.REL * v.EMIS
        v.EG = v.PQ @ v.QG + p.trnsfr_gov.sum() * v.CPI + v.DTRANS * v.REL
        v.GSAV, v.TABS = v.YG - v.EG, v.EH.sum() + v.PQ @ (v.QG + v.QINV + p.qdst)
        v.INVSHR, v.GOVSHR = v.PQ @ (v.QINV + p.qdst) / v.TABS, v.PQ @ v.QG / v.TABS
        return v

    def gaps(self, x, p):
        """The balance of payments is left out, by Walras' law. The product leaves out saving."""
        v, base = self.complete(self.unpacked(x), p), self.base
        pair, pot = np.array, (self.ica * v.PQA).sum(axis=0)
        uses = v.QINT.sum(axis=1) + v.QH.sum(axis=1) + v.QG + v.QINV + p.qdst + v.QT
        income = v.YIF[:-1].sum(axis=1) + v.TRII.sum(axis=1)
        income += p.trnsfr_gov * v.CPI + p.trnsfr_row * v.EXR
        income[self.is_household] += self.trshare * v.DTRANS * v.REL
        sold = self.theta * v.QA[:, None] - v.QHA.sum(axis=2)
        specific = p.FCLOS == "specific"
        by_use = np.where(specific[:, None], over(v.QF, p.qfbar), over(v.WFDIST, base.WFDIST))
        market = np.where(p.FCLOS == "mobile", v.QFS / p.qfsbar, v.WF / (p.wfbar * v.REL))
        saving = v.MPS @ ((1 - v.TINS) * v.YI) + v.GSAV + v.FSAV * v.EXR
        budget = [getattr(v, name) / self.signed[name] for name in ADJUSTERS]
        if p.GOVCLOS > 1:
            budget[int(p.GOVCLOS) - 2] = (v.GSAV - p.gsavbar * v.REL) / self.size
        fixed, shares = [v.IADJ - 1, v.GADJ - 1], [v.INVSHR - p.invshr, v.GOVSHR - p.govshr]
        investment = {1: [*fixed, v.MPSADJ], 2: [*fixed, v.DMPS], 3: [fixed[1], v.DMPS, v.MPSADJ]}
        investment |= {4: [*shares, v.MPSADJ], 5: [*shares, v.DMPS]}
        tax = v.TCO2 / self.signed["TCO2"]
        macro = [
            (saving - v.PQ @ (v.QINV + p.qdst)) / self.size,
            (self.cwts * v.PQH).sum() / v.CPI - 1,
            (v.REL if p.NUMERAIRE == "CPI" else v.DPI) / p.level - 1,
            (v.FSAV - p.fsavbar) / self.size if p.ROWCLOS == 1 else v.EXR / p.level - p.exrbar,
            min(tax + 1e-12, 1 - v.EMIS / p.co2cap) if p.co2cap else v.TCO2 - p.tco2bar,
        ]
        return np.concatenate([
            self.value_added.gaps(v.QVA, v.PVA * (1 - p.tva), v.QF, v.WFA, p.alphava),
            self.energy.gaps(v.QEN, v.PEN, v.QFUEL, v.PQA),
            self.middle.gaps(v.QVE, v.PVE, pair([v.QVA, v.QEN]), pair([v.PVA, v.PEN])),
            self.top.gaps(v.QA, v.PA * (1 - p.ta), pair([v.QVE, v.QOT]), pair([v.PVE, pot])),
            self.makers.gaps(v.QX, v.PX, v.QXAC, v.PXAC),
            self.cet.gaps(v.QX, v.PX, pair([v.QE, v.QD]), pair([v.PE, v.PDS])),
            self.armington.gaps(v.QQ, v.PQ * (1 - v.TQ), pair([v.QM, v.QD]), pair([v.PM, v.PDD])),
            over(sold, v.QXAC)[base.QXAC > 0] - 1,
            over(uses, v.QQ)[base.QQ > 0] - 1,
            income / v.YI - 1,
            by_use[base.QF > 0] - 1,
            np.where(specific, v.WF / (base.WF * p.level), market) - 1,
            budget, investment[int(p.SICLOS)], macro,
        ])  # fmt: skip

    def equilibrium(self, p):
        x = np.zeros(len(self.signed) + sum(map(np.count_nonzero, vars(self.base).values())))
        gaps, factors = self.gaps(x, p), None
        for _ in range(200):
            if abs(gaps).max() < 1e-12:
                return self.complete(self.unpacked(x), p)
            if factors is None:
                slopes = [(self.gaps(x + step, p) - gaps) / 1e-7 for step in 1e-7 * np.eye(len(x))]
                factors = lu_factor(np.transpose(slopes))
            step = lu_solve(factors, gaps)
            x = x - step * min(1, 0.5 / abs(step).max())
            before, gaps = gaps, self.gaps(x, p)
            factors = factors if abs(gaps).max() < 0.7 * abs(before).max() else None
        raise AssertionError("The reference found no solution.")

    def results(self, v, p, old):
        """A function from a key to its value. `old` is what welfare is measured against."""
        base, prices = self.inputs, self.base.PQ
        index = (over(v.PQH, old.PQH, 1) ** self.betam).prod(axis=0)
        index *= (over(v.PXAC, old.PXAC, 1)[..., None] ** self.betah).prod(axis=(0, 1))
        v.EV, v.CV = v.SPARE / index - old.SPARE, v.SPARE - old.SPARE * index
        v.GDP = v.TABS + v.EXR * (p.pwe @ v.QE - p.pwm @ v.QM)
        v.RCONS = prices @ v.QH + v.QHA.sum(axis=(0, 1))
        v.RGDP = v.RCONS.sum() + prices @ (v.QG + v.QINV + p.qdst)
        v.RGDP += base.pwe @ v.QE - base.pwm @ v.QM

        def value(key):
            name, index = self.place(key)
            return float(np.asarray(getattr(v, name))[index])

        return value

    def solve(self, changes=()):
        p = SimpleNamespace(**vars(self.inputs))
        self.change(p, changes)
        old = self.complete(self.unpacked(np.zeros(10**5)), self.inputs)
        return self.results(self.equilibrium(p), p, old)

    def paths(self, changes, last, g=0.03, d=0.05, m=2):
        """The baseline and a scenario that starts in period 1, each as a list by period."""
        capital = self.kinds[self.sets["f"]] == "capital"
        base, runs = self.base, []
        for shock in ((), changes):
            stocks, solved = self.inputs.qfbar, []
            for period in range(last + 1):
                p = SimpleNamespace(**vars(self.inputs))
                for name in [*GROWING.split(), "qfsbar", "qfbar"]:
                    setattr(p, name, getattr(p, name) * (1 + g) ** period)
                p.qfbar[capital], p.SICLOS = stocks[capital], 3
                p.FCLOS = np.where(capital, "specific", p.FCLOS)
                self.change(p, shock if period else ())
                v = self.equilibrium(p)
                solved.append((v, p))
                k = p.qfbar / p.qfbar.sum(axis=1, keepdims=True)
                rent = over(v.WFA, base.WF[:, None] * base.WFDIST)
                share = k * (1 + m * (rent / (k * rent).sum(axis=1, keepdims=True) - 1))
                growth = (base.PQ @ v.QINV) / (base.PQ @ self.inputs.qbarinv)
                stocks = (1 - d) * p.qfbar + share * (g + d) * self.inputs.qfsbar[:, None] * growth
            runs.append(solved)
        return [
            [self.results(v, p, old) for (v, p), (old, _) in zip(run, runs[0], strict=True)]
            for run in runs
        ]
