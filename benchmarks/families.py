"""Textbook multiobjective (MI)LPs, written as people write them.

    python families.py FAMILY SIZE SEED > model.lp
    python families.py            # lists the families and what SIZE means

Standard library only. Variables have no upper bounds unless the textbook gives
them one; there are big-M rows, equalities and decimal data. All objectives are
minimised. The same arguments always give the same file.
"""

import inspect
import math
import random
import sys


class Model:
    """Collects an LP file. An expression is a list of (coefficient, variable)."""

    def __init__(self):
        self.objectives, self.rows, self.bounds = [], [], []
        self.binaries = []

    def binary(self, name):
        self.binaries.append(name)
        return name

    def minimise(self, name, terms):
        self.objectives.append((name, terms))

    def row(self, name, terms, relation, rhs):
        self.rows.append((name, terms, relation, rhs))

    def bound(self, name, lower, upper):
        self.bounds.append(f" {lower} <= {name} <= {upper}")

    def text(self, title):
        lines = [f"\\ {title}", "Minimize multi-objectives"]
        for name, terms in self.objectives:
            lines += [f" {name}: Priority=1 Weight=1 AbsTol=0 RelTol=0", f"  {_sum(terms)}"]
        lines.append("Subject To")
        lines += [f" {name}: {_sum(terms)} {rel} {rhs}" for name, terms, rel, rhs in self.rows]
        if self.bounds:
            lines += ["Bounds", *self.bounds]
        if self.binaries:
            lines += ["Binaries", _wrap(self.binaries, " ")]
        return "\n".join([*lines, "End", ""])


def _wrap(words, indent=""):
    return indent + "\n   ".join(" ".join(words[i : i + 8]) for i in range(0, len(words), 8))


def _sum(terms):
    return _wrap([f"{'-' if c < 0 else '+'} {abs(c)} {v}" for c, v in terms if c])


def _decimal(rng, low, high, places=2):
    return round(rng.uniform(low, high), places)


def _places(rng, count):
    return [(rng.uniform(0, 100), rng.uniform(0, 100)) for _ in range(count)]


def lotsizing(m, rng, periods):
    """Uncapacitated big-M lot sizing, cost vs emissions. SIZE: periods."""
    demand = [rng.randint(20, 200) for _ in range(periods)]
    cost, co2 = [], []
    for t in range(periods):
        make, stock, setup = f"x{t}", f"s{t}", m.binary(f"y{t}")
        cost += [
            (rng.randint(300, 700), setup),
            (_decimal(rng, 4, 6), make),
            (_decimal(rng, 0.5, 1.5), stock),
        ]
        co2 += [
            (rng.randint(20, 60), setup),
            (_decimal(rng, 1, 3), make),
            (_decimal(rng, 0.5, 1.5), stock),
        ]
        carried = [(1, f"s{t - 1}")] if t else []
        m.row(f"balance{t}", [*carried, (1, make), (-1, stock)], "=", demand[t])
        m.row(f"setup{t}", [(1, make), (-sum(demand), setup)], "<=", 0)
    m.minimise("cost", cost)
    m.minimise("co2", co2)


def cflp(m, rng, sites, third=False):
    """Capacitated facility location, cost vs emissions. SIZE: sites, with 3 x SIZE customers."""
    here, there = _places(rng, sites), _places(rng, 3 * sites)
    demand = [rng.randint(5, 35) for _ in there]
    cost, co2, risk = [], [], []
    for i, site in enumerate(here):
        is_open = m.binary(f"y{i}")
        cost.append((rng.randint(600, 1500), is_open))
        co2.append((rng.randint(50, 300), is_open))
        risk.append((rng.randint(1, 20), is_open))
        unit, factor = rng.uniform(1, 8), rng.uniform(0.03, 0.15)
        for j, customer in enumerate(there):
            distance = math.dist(site, customer)
            cost.append((round(unit + 0.1 * distance, 2), f"x{i}_{j}"))
            co2.append((round(factor * distance, 2), f"x{i}_{j}"))
        capacity = round(sum(demand) * rng.uniform(2, 4) / sites)
        m.row(
            f"cap{i}",
            [*((1, f"x{i}_{j}") for j in range(len(there))), (-capacity, is_open)],
            "<=",
            0,
        )
    for j, amount in enumerate(demand):
        m.row(f"demand{j}", [(1, f"x{i}_{j}") for i in range(sites)], "=", amount)
    m.minimise("cost", cost)
    m.minimise("co2", co2)
    if third:
        m.minimise("risk", risk)


def cflp3(m, rng, sites):
    """As cflp, with the risk of the open sites as a third objective."""
    cflp(m, rng, sites, third=True)


def uflp(m, rng, sites, single=False):
    """Uncapacitated facility location, opening vs service. SIZE: sites, 3 x SIZE customers."""
    here, there = _places(rng, sites), _places(rng, 3 * sites)
    demand = [rng.randint(5, 35) for _ in there]
    opening, service = [], []
    for i, site in enumerate(here):
        opening.append((rng.randint(600, 1500), m.binary(f"y{i}")))
        for j, customer in enumerate(there):
            share = m.binary(f"x{i}_{j}") if single else f"x{i}_{j}"
            service.append((round(0.1 * demand[j] * math.dist(site, customer), 2), share))
            m.row(f"link{i}_{j}", [(1, share), (-1, f"y{i}")], "<=", 0)
    for j in range(len(there)):
        m.row(f"serve{j}", [(1, f"x{i}_{j}") for i in range(sites)], "=", 1)
    m.minimise("opening", opening)
    m.minimise("service", service)


def uflp_binary(m, rng, sites):
    """As uflp, with the same frontier, but the assignments are declared binary."""
    uflp(m, rng, sites, single=True)


def fctp(m, rng, n):
    """Fixed-charge transportation, cost vs ton-hours. SIZE: sources and sinks."""
    demand = [rng.randint(10, 50) for _ in range(n)]
    supply = [math.ceil(sum(demand) * rng.uniform(1.1, 1.5) / n) for _ in range(n)]
    cost, hours = [], []
    for i in range(n):
        for j in range(n):
            flow, used = f"x{i}_{j}", m.binary(f"y{i}_{j}")
            cost += [(_decimal(rng, 3, 8), flow), (rng.randint(50, 200), used)]
            hours.append((_decimal(rng, 1, 12, 1), flow))
            m.row(f"arc{i}_{j}", [(1, flow), (-min(supply[i], demand[j]), used)], "<=", 0)
    for k in range(n):
        m.row(f"supply{k}", [(1, f"x{k}_{j}") for j in range(n)], "<=", supply[k])
        m.row(f"demand{k}", [(1, f"x{i}_{k}") for i in range(n)], "=", demand[k])
    m.minimise("cost", cost)
    m.minimise("hours", hours)


def scheduling(m, rng, jobs):
    """One machine, big-M disjunctions: weighted completion vs maximum tardiness. SIZE: jobs."""
    length = [rng.randint(1, 20) for _ in range(jobs)]
    big = 1000
    for j in range(jobs):
        due = rng.randint(sum(length) // 4, 3 * sum(length) // 4)
        m.row(f"start{j}", [(1, f"C{j}")], ">=", length[j])
        m.row(f"late{j}", [(1, f"C{j}"), (-1, "Tmax")], "<=", due)
        for i in range(j):
            before = m.binary(f"y{i}_{j}")
            m.row(f"a{i}_{j}", [(1, f"C{i}"), (-1, f"C{j}"), (big, before)], "<=", big - length[j])
            m.row(f"b{i}_{j}", [(1, f"C{j}"), (-1, f"C{i}"), (-big, before)], "<=", -length[i])
    m.minimise("completion", [(rng.randint(1, 10), f"C{j}") for j in range(jobs)])
    m.minimise("tardiness", [(1, "Tmax")])


def _load(rng, hour, peak):
    return round(
        peak * (0.72 - 0.25 * math.cos(2 * math.pi * (hour - 3) / 24) + rng.uniform(-0.03, 0.03)), 1
    )


def _plants(rng, count):
    """Capacity, cost and CO2 per MWh. Cheap plants tend to be dirty."""
    plants = []
    for g in range(count):
        clean = (g + rng.random()) / count
        price = round(20 + 45 * clean + rng.uniform(-5, 5), 2)
        plants.append(
            (rng.randint(10, 40) * 10, price, round(1 - 0.7 * clean + rng.uniform(-0.08, 0.08), 3))
        )
    return plants


def commitment(m, rng, units):
    """Unit commitment over 24 hours with start-ups and ramps, cost vs CO2. SIZE: units."""
    plants = _plants(rng, units)
    cost, co2 = [], []
    for g, (capacity, price, rate) in enumerate(plants):
        idle, start = rng.randint(100, 500), rng.randint(500, 3000)
        for t in range(24):
            power, on, up = f"p{g}_{t}", m.binary(f"u{g}_{t}"), f"v{g}_{t}"
            cost += [(price, power), (idle, on), (start, up)]
            co2.append((rate, power))
            m.row(f"max{g}_{t}", [(1, power), (-capacity, on)], "<=", 0)
            m.row(f"min{g}_{t}", [(1, power), (-(capacity * 3 // 10), on)], ">=", 0)
            m.row(
                f"start{g}_{t}",
                [(1, up), (-1, on), *([(1, f"u{g}_{t - 1}")] if t else [])],
                ">=",
                0,
            )
            if t:
                m.row(f"up{g}_{t}", [(1, power), (-1, f"p{g}_{t - 1}")], "<=", capacity // 2)
                m.row(f"down{g}_{t}", [(-1, power), (1, f"p{g}_{t - 1}")], "<=", capacity // 2)
    peak = 0.8 * sum(plant[0] for plant in plants)
    for t in range(24):
        m.row(f"load{t}", [(1, f"p{g}_{t}") for g in range(units)], "=", _load(rng, t, peak))
    m.minimise("cost", cost)
    m.minimise("co2", co2)


def covering(m, rng, sets):
    """Set covering with two costs. SIZE: sets, with SIZE / 5 elements."""
    chosen = [m.binary(f"x{j}") for j in range(sets)]
    for i in range(sets // 5):
        m.row(f"cover{i}", [(1, x) for x in rng.sample(chosen, max(3, sets // 10))], ">=", 1)
    for name in ("cost", "risk"):
        m.minimise(name, [(rng.randint(1, 100), x) for x in chosen])


def sentries(m, rng, posts):
    """SIZE posts, to watch as many places from a few nearby posts each: cost against risk."""
    chosen, at = [m.binary(f"x{j}") for j in range(posts)], _places(rng, posts)
    for i, place in enumerate(_places(rng, posts)):
        near = sorted(range(posts), key=lambda j: math.dist(at[j], place))[: rng.randint(3, 6)]
        m.row(f"watch{i}", [(1, chosen[j]) for j in near], ">=", 1)
    for name in ("cost", "risk"):
        m.minimise(name, [(rng.randint(1, 100), x) for x in chosen])


def gap(m, rng, jobs, objectives=("cost", "time")):
    """Generalised assignment (type C) to 5 agents, two costs. SIZE: jobs."""
    x = [[m.binary(f"x{i}_{j}") for j in range(jobs)] for i in range(5)]
    for j in range(jobs):
        m.row(f"job{j}", [(1, agent[j]) for agent in x], "=", 1)
    for i, agent in enumerate(x):
        use = [rng.randint(5, 25) for _ in agent]
        m.row(f"agent{i}", list(zip(use, agent, strict=True)), "<=", int(0.8 * sum(use) / 5))
    for name in objectives:
        m.minimise(name, [(rng.randint(10, 50), v) for agent in x for v in agent])


def gap3(m, rng, jobs):
    """As gap, with three costs."""
    gap(m, rng, jobs, ("cost", "time", "risk"))


def tsp(m, rng, n):
    """Travelling salesman with Miller-Tucker-Zemlin rows, two distances. SIZE: cities."""
    arcs = {(i, j): m.binary(f"x{i}_{j}") for i in range(n) for j in range(n) if i != j}
    for k in range(n):
        m.row(f"out{k}", [(1, x) for (i, _), x in arcs.items() if i == k], "=", 1)
        m.row(f"in{k}", [(1, x) for (_, j), x in arcs.items() if j == k], "=", 1)
        if k:
            m.bound(f"u{k}", 1, n - 1)
    for (i, j), x in arcs.items():
        if i and j:
            m.row(f"mtz{i}_{j}", [(1, f"u{i}"), (-1, f"u{j}"), (n - 1, x)], "<=", n - 2)
    for name in ("distance", "time"):
        at = _places(rng, n)
        m.minimise(name, [(round(math.dist(at[i], at[j])), x) for (i, j), x in arcs.items()])


def portfolio(m, rng, assets):
    """Mean absolute deviation vs return, 5 assets at most, 17-digit data. SIZE: assets."""
    periods = 2 * assets
    market = [rng.gauss(0, 0.03) for _ in range(periods)]
    returns = []
    for _ in range(assets):
        drift, beta, noise = (
            rng.uniform(0.002, 0.02),
            rng.uniform(0.5, 1.5),
            rng.uniform(0.02, 0.06),
        )
        returns.append([drift + beta * move + rng.gauss(0, noise) for move in market])
    mean = [math.fsum(series) / periods for series in returns]
    for i in range(assets):
        held = m.binary(f"y{i}")
        m.row(f"max{i}", [(1, f"w{i}"), (-1, held)], "<=", 0)
        m.row(f"min{i}", [(1, f"w{i}"), (-0.05, held)], ">=", 0)
    m.row("budget", [(1, f"w{i}") for i in range(assets)], "=", 1)
    m.row("cardinality", [(1, y) for y in m.binaries], "<=", 5)
    for t in range(periods):
        m.row(
            f"short{t}",
            [(1, f"d{t}"), *((returns[i][t] - mean[i], f"w{i}") for i in range(assets))],
            ">=",
            0,
        )
    m.minimise("mad", [(2 / periods, f"d{t}") for t in range(periods)])
    m.minimise("loss", [(-mean[i], f"w{i}") for i in range(assets)])


def dispatch(m, rng, hours, third=False):
    """Pure LP: 9 ramping plants and a battery, cost vs CO2. SIZE: hours, of 12 variables each."""
    plants = _plants(rng, 9)
    peak = 0.7 * sum(plant[0] for plant in plants)
    water = [_decimal(rng, 0.1, 2.5) for _ in plants]
    cost, co2, used = [], [], []
    for t in range(hours):
        for g, (capacity, price, rate) in enumerate(plants):
            power = f"p{g}_{t}"
            m.bound(power, 0, capacity)
            cost.append((round(price * rng.uniform(0.97, 1.03), 2), power))
            co2.append((rate, power))
            used.append((water[g], power))
            if t:
                m.row(f"up{g}_{t}", [(1, power), (-1, f"p{g}_{t - 1}")], "<=", capacity // 4)
                m.row(f"down{g}_{t}", [(-1, power), (1, f"p{g}_{t - 1}")], "<=", capacity // 4)
        for name, limit in ((f"in{t}", 100), (f"out{t}", 100), (f"soc{t}", 400)):
            m.bound(name, 0, limit)
        carried = [(-1, f"soc{t - 1}")] if t else []
        m.row(f"store{t}", [(1, f"soc{t}"), *carried, (-0.95, f"in{t}"), (1.05, f"out{t}")], "=", 0)
        supply = [(1, f"p{g}_{t}") for g in range(len(plants))]
        m.row(f"load{t}", [*supply, (1, f"out{t}"), (-1, f"in{t}")], "=", _load(rng, t, peak))
    m.minimise("cost", cost)
    m.minimise("co2", co2)
    if third:
        m.minimise("water", used)


def dispatch3(m, rng, hours):
    """As dispatch, with water as a third objective."""
    dispatch(m, rng, hours, third=True)


def centdian(m, rng, sites):
    """SIZE sites, of which a fifth open: total distance against the longest."""
    at, weight, total = _places(rng, sites), [rng.randint(1, 20) for _ in range(sites)], []
    m.row("count", [(1, m.binary(f"y{j}")) for j in range(sites)], "=", sites // 5)
    for i in range(sites):
        far = [(round(math.dist(at[i], at[j])), m.binary(f"x{i}_{j}")) for j in range(sites)]
        total += [(weight[i] * d, x) for d, x in far]
        m.row(f"once{i}", [(1, x) for _, x in far], "=", 1)
        m.row(f"far{i}", [*far, (-1, "radius")], "<=", 0)
        for j in range(sites):
            m.row(f"open{i}_{j}", [(1, f"x{i}_{j}"), (-1, f"y{j}")], "<=", 0)
    m.minimise("total", total)
    m.minimise("radius", [(1, "radius")])


def roster(m, rng, nurses):
    """SIZE nurses for a week of two shifts: wages against dislikes."""
    wages, dislikes = [], []
    for n in range(nurses):
        rate = rng.randint(18, 30)
        for d in range(7):
            for s in range(2):
                wages.append((rate + 4 * s, m.binary(f"x{n}_{d}_{s}")))
                dislikes.append((rng.randint(0, 4), f"x{n}_{d}_{s}"))
            m.row(f"day{n}_{d}", [(1, f"x{n}_{d}_0"), (1, f"x{n}_{d}_1")], "<=", 1)
            if d:
                m.row(f"rest{n}_{d}", [(1, f"x{n}_{d - 1}_1"), (1, f"x{n}_{d}_0")], "<=", 1)
        week = [(1, f"x{n}_{d}_{s}") for d in range(7) for s in range(2)]
        m.row(f"most{n}", week, "<=", 5)
        m.row(f"least{n}", week, ">=", 2)
    for d in range(7):
        for s in range(2):
            m.row(f"cover{d}_{s}", [(1, f"x{n}_{d}_{s}") for n in range(nurses)], ">=", nurses // 4)
    m.minimise("wages", wages)
    m.minimise("dislikes", dislikes)


def bins(m, rng, items):
    """SIZE items on like lorries: how many are used against the heaviest load."""
    size, lorries = [rng.randint(15, 60) for _ in range(items)], range(items * 2 // 3)
    for i in range(items):
        m.row(f"item{i}", [(1, m.binary(f"x{i}_{k}")) for k in lorries], "=", 1)
    for k in lorries:
        load = [(w, f"x{i}_{k}") for i, w in enumerate(size)]
        m.row(f"fits{k}", [*load, (-150, m.binary(f"y{k}"))], "<=", 0)
        m.row(f"most{k}", [*load, (-1, "heaviest")], "<=", 0)
    m.minimise("lorries", [(1, f"y{k}") for k in lorries])
    m.minimise("heaviest", [(1, "heaviest")])


def items(m, rng, periods):
    """SIZE periods of three products on one line, with a careless big M: cost against stock."""
    cost, stock = [], []
    for t in range(periods):
        for k in range(3):
            made, held, setup = f"x{k}_{t}", f"s{k}_{t}", m.binary(f"y{k}_{t}")
            cost += [(rng.randint(200, 600), setup), (rng.randint(2, 5), made)]
            stock.append((k + 1, held))
            m.row(
                f"b{k}_{t}",
                [*([(1, f"s{k}_{t - 1}")] if t else []), (1, made), (-1, held)],
                "=",
                rng.randint(10, 60),
            )
            m.row(f"m{k}_{t}", [(1, made), (-100000, setup)], "<=", 0)
        m.row(f"line{t}", [(1, f"x{k}_{t}") for k in range(3)], "<=", 260)
    m.minimise("cost", cost)
    m.minimise("stock", stock)


def ovens(m, rng, trays):
    """SIZE trays in four like ovens, with decimal times: the last finish against trays left out."""
    minutes, left = [_decimal(rng, 5, 30, 1) for _ in range(trays)], []
    for i in range(trays):
        left.append((rng.randint(1, 4), m.binary(f"skip{i}")))
        m.row(
            f"tray{i}", [(1, f"skip{i}"), *((1, m.binary(f"x{i}_{k}")) for k in range(4))], "=", 1
        )
    for k in range(4):
        m.row(
            f"oven{k}",
            [*((a, f"x{i}_{k}") for i, a in enumerate(minutes)), (-1, "finish")],
            "<=",
            0,
        )
    m.minimise("finish", [(1, "finish")])
    m.minimise("left", left)


def exams(m, rng, count):
    """SIZE exams in up to six like sittings: sittings used against students with a clash."""
    pairs = [(i, j) for i in range(count) for j in range(i) if rng.random() < 0.4]
    for i in range(count):
        m.row(f"exam{i}", [(1, m.binary(f"x{i}_{k}")) for k in range(6)], "=", 1)
    for k in range(6):
        held = [*((1, f"x{i}_{k}") for i in range(count)), (-10000, m.binary(f"y{k}"))]
        m.row(f"used{k}", held, "<=", 0)
        for i, j in pairs:
            m.row(f"c{i}_{j}_{k}", [(1, f"x{i}_{k}"), (1, f"x{j}_{k}"), (-1, f"z{i}_{j}")], "<=", 1)
    m.minimise("sittings", [(1, f"y{k}") for k in range(6)])
    m.minimise("clashes", [(rng.randint(1, 9), f"z{i}_{j}") for i, j in pairs])


def docks(m, rng, ships):
    """SIZE ships that arrive at one dock, with order rows: total waiting against the longest."""
    arrive, stay = (
        [rng.randint(low, high) for _ in range(ships)] for low, high in ((0, 30), (2, 14))
    )
    for j in range(ships):
        m.row(f"worst{j}", [(1, f"wait{j}"), (-1, "longest")], "<=", 0)
        for i in range(j):
            gap, first = arrive[j] - arrive[i], m.binary(f"y{i}_{j}")
            m.row(
                f"a{i}_{j}",
                [(1, f"wait{i}"), (-1, f"wait{j}"), (5000, first)],
                "<=",
                5000 + gap - stay[i],
            )
            m.row(
                f"b{i}_{j}",
                [(1, f"wait{j}"), (-1, f"wait{i}"), (-5000, first)],
                "<=",
                -gap - stay[j],
            )
    m.minimise("waiting", [(rng.randint(1, 6), f"wait{j}") for j in range(ships)])
    m.minimise("longest", [(1, "longest")])


def bottleneck(m, rng, n):
    """SIZE workers for as many tasks, with a row for each pair: total cost against the slowest."""
    x = [[m.binary(f"x{i}_{j}") for j in range(n)] for i in range(n)]
    for i in range(n):
        m.row(f"worker{i}", [(1, v) for v in x[i]], "=", 1)
        m.row(f"task{i}", [(1, row[i]) for row in x], "=", 1)
        for j in range(n):
            m.row(f"slow{i}_{j}", [(_decimal(rng, 5, 60, 1), x[i][j]), (-1, "slowest")], "<=", 0)
    m.minimise("cost", [(rng.randint(1, 50), v) for row in x for v in row])
    m.minimise("slowest", [(1, "slowest")])


def regression(m, rng, features):
    """Least absolute errors against features used, with a big M. SIZE: features."""
    truth = [rng.gauss(0, 2) * (rng.random() < 0.5) for _ in range(features)]
    for j in range(features):
        m.bound(f"b{j}", -100, 100)
        m.row(f"above{j}", [(1, f"b{j}"), (-100, m.binary(f"z{j}"))], "<=", 0)
        m.row(f"below{j}", [(1, f"b{j}"), (100, f"z{j}")], ">=", 0)
    for i in range(3 * features):
        data = [round(rng.gauss(0, 1), 2) for _ in truth]
        seen = round(sum(a * b for a, b in zip(data, truth, strict=True)) + rng.gauss(0, 1), 2)
        fit = [(a, f"b{j}") for j, a in enumerate(data)]
        m.row(f"sample{i}", [*fit, (1, f"over{i}"), (-1, f"under{i}")], "=", seen)
    m.minimise("error", [(1, f"{k}{i}") for i in range(3 * features) for k in ("over", "under")])
    m.minimise("used", [(1, f"z{j}") for j in range(features)])


def reserve(m, rng, side):
    """A nature reserve on SIZE x SIZE plots: cost and border against the worst shortfall."""
    plots = {(i, j): m.binary(f"x{i}_{j}") for i in range(side) for j in range(side)}
    cost = [(rng.randint(10, 60), x) for x in plots.values()]
    for (i, j), x in plots.items():
        for other in filter(None, (plots.get((i + 1, j)), plots.get((i, j + 1)))):
            cost.append((8, edge := f"e_{x}_{other}"))
            m.row(f"a{edge}", [(1, edge), (1, x), (-1, other)], ">=", 0)
            m.row(f"b{edge}", [(1, edge), (-1, x), (1, other)], ">=", 0)
    for k in range(8):
        homes = [(rng.randint(1, 4), x) for x in rng.sample([*plots.values()], side + 2)]
        m.row(f"species{k}", [*homes, (1, "shortfall")], ">=", 8)
    m.minimise("cost", cost)
    m.minimise("shortfall", [(1, "shortfall")])


def stations(m, rng, tasks):
    """SIZE tasks, some before others, on a line of up to five stations: stations against cycle."""
    minutes, places = [rng.randint(3, 25) for _ in range(tasks)], range(1, 6)
    for i in range(tasks):
        place = [(k, m.binary(f"x{i}_{k}")) for k in places]
        m.row(f"task{i}", [(1, x) for _, x in place], "=", 1)
        m.row(f"last{i}", [*place, (-1, "stations")], "<=", 0)
        for j in rng.sample(range(i), min(i, rng.randint(0, 2))):
            m.row(f"after{i}_{j}", [*place, *((-k, f"x{j}_{k}") for k in places)], ">=", 0)
    for k in places:
        load = [(a, f"x{i}_{k}") for i, a in enumerate(minutes)]
        m.row(f"station{k}", [*load, (-1, "cycle")], "<=", 0)
    m.minimise("stations", [(1, "stations")])
    m.minimise("cycle", [(1, "cycle")])


def dispersion(m, rng, sites):
    """Five of SIZE sites, with a big M for each pair: rent against the least distance apart."""
    places, chosen = _places(rng, sites), [m.binary(f"y{i}") for i in range(sites)]
    m.row("five", [(1, y) for y in chosen], "=", 5)
    for i in range(sites):
        for j in range(i):
            most = 2000 + round(math.dist(places[i], places[j]))
            m.row(f"d{i}_{j}", [(1, "apart"), (1000, chosen[i]), (1000, chosen[j])], "<=", most)
    m.minimise("rent", [(rng.randint(10, 99), y) for y in chosen])
    m.minimise("apart", [(-1, "apart")])


def classifier(m, rng, samples):
    """A line through SIZE samples of two classes, with a big M: the errors on each class."""
    errors = {1: [], -1: []}
    for name in "w0", "w1", "w2", "offset":
        m.bound(name, -10, 10)
    for i in range(samples):
        errors[side := (-1) ** i].append((1, wrong := m.binary(f"z{i}")))
        score = [(side * round(rng.gauss(side / 3, 1), 2), f"w{k}") for k in range(3)]
        m.row(f"sample{i}", [*score, (side, "offset"), (200, wrong)], ">=", 1)
    m.minimise("missed", errors[1])
    m.minimise("false_alarms", errors[-1])


def storage(m, rng, hours):
    """A degenerate LP: size solar, wind and a battery against gas, over SIZE hours."""
    wind = 0.4
    for t in range(hours):
        wind = min(1, max(0.01, wind + rng.gauss(0, 0.08)))
        sun = max(0, math.sin((t % 24 - 6) * math.pi / 12)) * rng.uniform(0.3, 1)
        load = round(50 + 15 * math.sin(t * math.pi / 12) + rng.uniform(0, 9), 4)
        made = [(round(sun, 5), "solar"), (round(wind, 5), "wind"), (1, f"gas{t}")]
        m.row(f"load{t}", [*made, (1, f"out{t}"), (-1, f"in{t}")], ">=", load)
        flows = [(-1, f"level{(t - 1) % hours}"), (-0.95, f"in{t}"), (1.1, f"out{t}")]
        m.row(f"store{t}", [(1, f"level{t}"), *flows], "=", 0)
        for factor, name in ((1, f"level{t}"), (4, f"in{t}"), (4, f"out{t}")):
            m.row(f"most_{name}", [(factor, name), (-1, "battery")], "<=", 0)
    gas = [f"gas{t}" for t in range(hours)]
    plant = [(11.3, "solar"), (21.7, "wind"), (6.1, "battery")]
    m.minimise("cost", [*plant, *((0.05, each) for each in gas)])
    m.minimise("fuel", [(1, each) for each in gas])


def two_rows(m, rng, items):
    """SIZE items for a knapsack with two rows, and two profits with their signs reversed."""
    chosen = [m.binary(f"x{j}") for j in range(items)]
    for k in range(2):
        weights = [rng.randint(1, 1000) for _ in chosen]
        m.row(f"room{k}", [*zip(weights, chosen, strict=True)], "<=", sum(weights) // 2)
        m.minimise(f"profit{k}", [(-rng.randint(1, 1000), x) for x in chosen])


FAMILIES = {
    name: family
    for name, family in [*globals().items()]
    if inspect.isfunction(family) and not name.startswith("_")
}


def generate(family, size, seed):
    model = Model()
    FAMILIES[family](model, random.Random(seed), size)
    return model.text(f"families.py {family} {size} {seed}")


if __name__ == "__main__":
    if len(sys.argv) != 4 or sys.argv[1] not in FAMILIES:
        sys.exit(
            "\n".join(
                [
                    "usage: families.py FAMILY SIZE SEED",
                    *(f"  {n:12} {f.__doc__}" for n, f in FAMILIES.items()),
                ]
            )
        )
    sys.stdout.write(generate(sys.argv[1], int(sys.argv[2]), int(sys.argv[3])))
