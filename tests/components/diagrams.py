"""The standard controllers once more, as a phasor program has them, for the tests to compare with.

Each function is one pass through a diagram. Blocks keep their states by name, and
start at rest. Limits are hard stops, and a loop without a lag is iterated.
"""

import cmath
import math

INF = math.inf


class Blocks:
    def __init__(self, step, output):
        self.step, self.initial = step, output
        self.x, self.rates, self.earlier, self.bounds = {}, {}, {}, {}
        self.hit = set()

    def limit(self, name, u, low, high):
        if not low <= u <= high:
            self.hit.add(name)
        return min(max(u, low), high)

    def state(self, name, initial):
        return self.x.setdefault(name, initial)

    def drive(self, name, rate, low=-INF, high=INF):
        self.rates[name], self.bounds[name] = rate, (low, high)

    def advance(self):
        for name, rate in self.rates.items():
            move = self.step * (1.5 * rate - 0.5 * self.earlier.get(name, rate))
            self.x[name] = self.limit(name, self.x[name] + move, *self.bounds[name])
        self.earlier = dict(self.rates)

    def lag(self, name, u, t, low=-INF, high=INF):
        if t == 0:
            return self.limit(name, u, low, high)
        x = self.state(name, u)
        self.drive(name, (u - x) / t, low, high)
        return min(max(x, low), high)

    def lead_lag(self, name, u, lead, t):
        x = self.lag(name, u, t)
        return x + lead / t * (u - x) if t else u

    def derivative(self, name, u, gain, t):
        return gain / t * (u - self.lag(name, u, t)) if t else 0

    def washout(self, name, u, t):
        return self.derivative(name, u, t, t) if t else u

    def pi(self, name, error, kp, ki, low, high, initial):
        wanted = kp * error + self.state(name, initial if ki else 0)
        held = (wanted > high and error > 0) or (wanted < low and error < 0)
        self.drive(name, 0 if held else ki * error)
        return self.limit(name, wanted, low, high)


def solve(function, low=0.0, high=50.0):
    """The zero of a rising function."""
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) < 0 else (low, middle)
    return low


def saturation(k, e):
    ratio = math.sqrt(k.e1 * k.se1 / (k.e2 * k.se2))
    a = (k.e1 - ratio * k.e2) / (1 - ratio)
    return k.e2 * k.se2 * (max(e - a, 0) / (k.e2 - a)) ** 2


def loaded(b, ve, drop):
    load = drop / ve if ve > 0 else INF
    if load <= 0.433:
        return ve * (1 - 0.57735 * max(load, 0))
    b.hit.add("commutation" if load < 0.75 else "overlap")
    return ve * (math.sqrt(0.75 - load**2) if load < 0.75 else max(1.73205 * (1 - load), 0))


def voltage_error(b, k, u):
    return u.v_ref - b.lag("tr", u.v, k.tr) + u.vs


def dc(b, k, u, bus_fed=False, floor=-INF):
    ve = b.state("ve", b.initial)
    ke = k.ke or (k.vrmax / 10 - saturation(k, b.initial)) / b.initial
    error = voltage_error(b, k, u) - b.derivative("f", ve, k.kf, k.get("tf1") or k.tf)
    error = b.lead_lag("c", error, k.get("tc", 0), k.get("tb", 0))
    supply = u.v if bus_fed else 1
    vr = b.lag("vr", k.ka * error, k.ta, supply * k.vrmin, supply * k.vrmax)
    b.drive("ve", (vr - ke * ve - saturation(k, ve)) / k.te, floor)
    return ve * (1 + k.spdmlt * u.speed_deviation)


def alternator(b, k, u):
    if "ve" not in b.x:
        b.x["ve"] = solve(lambda ve: loaded(Blocks(0, 0), ve, k.kc * u.xad_ifd) - b.initial)
    ve = b.x["ve"]
    return k.ke * ve + saturation(k, ve) + k.kd * u.xad_ifd, loaded(b, ve, k.kc * u.xad_ifd)


def ac(b, k, u):
    vfe, efd = alternator(b, k, u)
    error = b.lead_lag("c", voltage_error(b, k, u) - b.derivative("f", vfe, k.kf, k.tf), k.tc, k.tb)
    vr = b.lag("va", k.ka * error, k.ta, k.get("vamin", k.vrmin), k.get("vamax", k.vrmax))
    if "kb" in k:
        vr = k.kb * b.limit("vlr", vr - k.kh * vfe, -INF, k.kl * (k.vlr - vfe))
    b.drive("ve", (b.limit("vr", vr, k.vrmin, k.vrmax) - vfe) / k.te, 0)
    return efd


def esac6a(b, k, u):
    vfe, efd = alternator(b, k, u)
    amplified = b.lead_lag("a", k.ka * voltage_error(b, k, u), k.tk, k.ta)
    x = b.state("c", amplified)
    va = b.limit("va", x + k.tc / k.tb * (amplified - x), k.vamin, k.vamax)
    b.drive("c", (va - x) / k.tc)
    excess = max(k.kh * (vfe - k.vfelim), 0)
    vh = b.lead_lag("h", b.limit("vh", excess, 0, k.vhmax), k.tj, k.th)
    b.drive("ve", (b.limit("vr", va - vh, u.v * k.vrmin, u.v * k.vrmax) - vfe) / k.te, 0)
    return efd


def exst1(b, k, u):
    error = voltage_error(b, k, u)
    slow = b.state("f", b.initial)

    def amplified(b, va):
        vi = b.limit("vi", error - k.kf / k.tf * (va - slow), k.vimin, k.vimax)
        return k.ka * b.lead_lag("c", vi, k.tc, k.tb)

    if k.ta:
        va = b.state("va", b.initial)
    else:
        b.state("c", b.initial / k.ka)
        va = solve(lambda va: va - amplified(b, va), -99, 99)
    b.lag("va", amplified(b, va), k.ta)
    b.lag("f", va, k.tf)
    drop = k.kc * u.xad_ifd
    return b.limit("efd", va, u.v * k.vrmin - drop, u.v * k.vrmax - drop)


def esst1a(b, k, u):
    late = u.vs if k.vos == 2 else 0
    order = b.state("va", b.initial) + late
    order -= k.klr * (u.xad_ifd - b.limit("ilr", u.xad_ifd, -INF, k.ilr))
    vi = voltage_error(b, k, u) - late - b.derivative("f", order, k.kf, k.tf)
    vi = b.lead_lag("c", b.limit("vi", vi, k.vimin, k.vimax), k.tc, k.tb)
    b.lag("va", k.ka * b.lead_lag("c1", vi, k.tc1, k.tb1), k.ta, k.vamin, k.vamax)
    return b.limit("efd", order, u.v * k.vrmin, u.v * k.vrmax - k.kc * u.xad_ifd)


def compound(b, k, u):
    kp = cmath.rect(k.kp, math.radians(k.get("thetap", 0)))
    ve = abs(kp * complex(u.vd, u.vq) + 1j * (k.ki + kp * k.get("xl", 0)) * complex(u.id, u.iq))
    return b.limit("vb", loaded(b, ve, k.kc * u.xad_ifd), 0, k.get("vbmax", INF))


def esst3a(b, k, u):
    vb = compound(b, k, u)
    efd = vb * b.state("vm", b.initial / vb)
    vi = b.lead_lag("c", b.limit("vi", voltage_error(b, k, u), k.vimin, k.vimax), k.tc, k.tb)
    vr = b.lag("vr", k.ka * vi, k.ta, k.vrmin, k.vrmax)
    b.lag("vm", k.km * (vr - b.limit("vg", k.kg * efd, -INF, k.vgmax)), k.tm, k.vmmin, k.vmmax)
    return efd


def esst4b(b, k, u):
    vb = compound(b, k, u)
    vm = b.initial / vb
    vr = k.kg * b.initial + (0 if k.kim else vm / k.kpm)
    vr = b.pi("vr", voltage_error(b, k, u), k.kpr, k.kir, k.vrmin, k.vrmax, vr)
    va = b.lag("a", vr, k.ta)

    def field(b, efd):
        return vb * b.pi("vm", va - k.kg * efd, k.kpm, k.kim, k.vmmin, k.vmmax, vm)

    return field(b, solve(lambda efd: efd - field(b, efd), -20, 20) if k.kg else 0)


def expic1(b, k, u):
    vb = compound(b, k, u)
    rest = (k.ke * b.initial + saturation(k, b.initial) if k.te else b.initial) / vb
    vf = b.derivative("f1", b.state("f2", rest), k.kf, k.tf1)
    va = b.pi("va", voltage_error(b, k, u) - vf, k.ka * k.ta1, k.ka, k.vr2, k.vr1, rest)
    vr = b.limit("vr", b.lag("a4", b.lead_lag("a2", va, k.ta3, k.ta2), k.ta4), k.vrmin, k.vrmax)
    b.lag("f2", vr, k.tf2)
    e0 = b.limit("efd", vr * vb, k.efdmin, k.efdmax)
    if k.te == 0:
        return e0
    efd = b.state("ve", b.initial)
    b.drive("ve", (e0 - k.ke * efd - saturation(k, efd)) / k.te)
    return efd


def scrx(b, k, u):
    vr = b.lag("e", k.k * b.lead_lag("c", u.v_ref - u.v + u.vs, k.ta, k.tb), k.te, k.emin, k.emax)
    if k.rc_rfd and u.xad_ifd < 0:
        b.hit.add("crowbar")
        return -k.rc_rfd * u.xad_ifd
    return vr if k.cswitch else vr * u.v


def steam(b, k, u):
    w, share = u.speed_deviation, k.k1 + k.k3 + k.k5 + k.k7
    if "db1" in k:
        w = math.copysign(abs(w) - (k.err or k.db1), w) if abs(w) > k.db1 else 0
    valve = b.state("valve", u.p_ref / share)
    play = k.get("db2", 0)
    gate = b.x["gate"] = min(max(b.state("gate", valve), valve - play), valve + play)
    error = u.p_ref / share - k.k * b.lead_lag("c", w, k.t2, k.t1) - gate
    b.drive("valve", b.limit("speed", error / k.t3, k.uc, k.uo), k.pmin, k.pmax)
    flow = gate
    if k.get("gv2"):
        points = [(k[f"gv{n}"], k[f"pgv{n}"]) for n in range(1, 5)]
        n = max(n for n in range(3) if n == 0 or points[n][0] < gate)
        (x0, y0), (x1, y1) = points[n : n + 2]
        flow = y0 + (gate - x0) * (y1 - y0) / (x1 - x0)
    power = 0
    for lag, part in (("t4", k.k1), ("t5", k.k3), ("t6", k.k5), ("t7", k.k7)):
        flow = b.lag(lag, flow, k[lag])
        power += part * flow
    return power


def ieesgo(b, k, u):
    order = u.p_ref - b.lead_lag("c", b.lag("t1", k.k1 * u.speed_deviation, k.t1), k.t2, k.t3)
    high = b.lag("t4", b.limit("valve", order, k.pmin, k.pmax), k.t4)
    middle = k.k2 * b.lag("t5", high, k.t5)
    return (1 - k.k2) * high + (1 - k.k3) * middle + k.k3 * b.lag("t6", middle, k.t6)


def gast(b, k, u):
    ceiling = k.at + k.kt * (k.at - b.state("t3", b.initial))
    order = b.limit("load", u.p_ref - u.speed_deviation / k.r, -INF, ceiling)
    fuel = b.lag("t2", b.lag("valve", order, k.t1, k.vmin, k.vmax), k.t2)
    b.lag("t3", fuel, k.t3)
    return fuel - k.dturb * u.speed_deviation


def hygov(b, k, u):
    rest = b.initial / k.at + k.qnl
    order, flow = b.state("gate", rest), b.state("q", rest)
    error = b.lag("f", k.rperm * (u.p_ref / k.at + k.qnl - order) - u.speed_deviation, k.tf)
    speed = (error + k.tr * b.rates["f"]) / (k.rtemp * k.tr)
    b.drive("gate", b.limit("speed", speed, -k.velm, k.velm), k.gmin, k.gmax)
    gate = b.lag("g", order, k.tg)
    head = (flow / gate) ** 2
    b.drive("q", (1 - head) / k.tw)
    return k.at * head * (flow - k.qnl) - k.dturb * gate * u.speed_deviation


def ggov1(b, k, u):
    w = u.speed_deviation
    rest = b.initial / k.trate / k.kturb + k.wfnl
    valve, last = b.state("valve", rest), b.state("fsr", rest)
    power = b.lag("pe", u.p / k.trate, k.tpelec)
    trim = b.state("trim", 0)
    b.drive("trim", k.kimw * (b.state("pmwset", power) - power), -1.1 * k.r, 1.1 * k.r)
    fed_back = {1: power, 0: 0, -1: valve, -2: last}[k.rselect]
    error = k.r * (b.state("pref", fed_back) - fed_back) + trim - w
    error = math.copysign(max(abs(error) - k.db, 0), error)
    error = b.limit("error", error, k.minerr, k.maxerr)
    derivative = b.derivative("d", error, k.kdgov, k.tdgov)
    fsr = k.kpgov * error + derivative + b.state("i", rest)

    fuel = valve * (1 + k.flag * w)
    heat = b.lead_lag("s", fuel * (1 + w) ** min(k.dm, 0), k.tsa, k.tsb)
    margin = k.ldref / k.kturb + k.wfnl - b.lag("x", heat, k.tfload)
    fsr = b.limit("load", fsr, -INF, min(k.kpload * margin + b.state("l", rest), 1))
    fsra = last + k.ka * b.step * (k.aset - b.derivative("a", w, 1, k.ta))
    fsr = b.x["fsr"] = b.limit("fsr", b.limit("acceleration", fsr, -INF, fsra), k.vmin, k.vmax)
    b.drive("i", k.kigov / k.kpgov * (fsr - derivative - b.x["i"]))
    b.drive("l", k.kiload / k.kpload * (fsr - b.x["l"]))
    b.drive("valve", b.limit("speed", (fsr - valve) / k.tact, k.rclose, k.ropen))

    past = b.state("past", [fuel] * round(k.teng / b.step))
    past.append(fuel)
    burnt = b.lead_lag("t", k.kturb * (past.pop(0) - k.wfnl), k.tc, k.tb)
    return k.trate * (burnt - max(k.dm, 0) * w)


def chosen(b, u, code):
    if code == 6:
        return (u.v - b.lag("dv", u.v, 1e-3)) / 1e-3
    return (0, u.speed_deviation, u.frequency / 50 - 1, u.p, u.p_mechanical - u.p, u.v)[int(code)]


def ieeest(b, k, u):
    y = chosen(b, u, k.ics)
    if k.a2:
        # The whole filter in companion form.
        below = [1, k.a1 + k.a3, k.a2 + k.a4 + k.a1 * k.a3, k.a1 * k.a4 + k.a2 * k.a3, k.a2 * k.a4]
        while below[-1] == 0:
            below.pop()
        x = [b.state(n, 0 if n else y) for n in range(len(below) - 1)]
        x.append((y - sum(a * each for a, each in zip(below, x, strict=False))) / below[-1])
        for n, rate in enumerate(x[1:]):
            b.drive(n, rate)
        y = x[0] + k.a5 * x[1] + k.a6 * x[2]
    else:
        y = b.lead_lag("a3", b.lag("a1", y, k.a1), k.a5, k.a3)
    y = k.ks * b.lead_lag("t4", b.lead_lag("t2", y, k.t1, k.t2), k.t3, k.t4)
    y = b.derivative("w", y, k.t5, k.t6) if k.t5 else b.lag("w", y, k.t6)
    passes = b.limit("cut", u.v, k.vcl or -INF, k.vcu or INF) == u.v
    return b.limit("vs", y, k.lsmin, k.lsmax) * passes


def stab1(b, k, u):
    y = b.lead_lag("t3", b.derivative("w", u.speed_deviation, k.k, k.t), k.t1, k.t3)
    return b.limit("vs", b.lead_lag("t4", y, k.t2, k.t4), -k.hlim, k.hlim)


def st2cut(b, k, u):
    y = k.k1 * b.lag("t1", chosen(b, u, k.ics1), k.t1)
    y = b.derivative("w", y + k.k2 * b.lag("t2", chosen(b, u, k.ics2), k.t2), k.t3, k.t4)
    for lead, lag in (("t5", "t6"), ("t7", "t8"), ("t9", "t10")):
        y = b.lead_lag(lag, y, k[lead], k[lag])
    change = u.v - b.state("vt0", u.v)
    passes = b.limit("cut", change, k.vcl or -INF, k.vcu or INF) == change
    return b.limit("vs", y, k.lsmin, k.lsmax) * passes


def pss2a(b, k, u):
    first = b.washout("w2", b.washout("w1", chosen(b, u, k.ics1), k.tw1), k.tw2)
    second = b.washout("w4", b.washout("w3", chosen(b, u, k.ics2), k.tw3), k.tw4)
    second = k.ks2 * b.lag("t7", second, k.t7)
    y = b.lag("t6", first, k.t6) + k.ks3 * second
    for n in range(int(k.n)):
        for m in range(int(k.m)):
            y = b.lead_lag((n, m), y, 0 if m else k.t8, k.t9)
    y = b.lead_lag("t4", b.lead_lag("t2", k.ks1 * (y - second), k.t1, k.t2), k.t3, k.t4)
    return b.limit("vs", y, k.vstmin, k.vstmax)


DIAGRAMS = {
    **dict.fromkeys(("ieeet1", "ieeex1", "exdc1"), dc),
    "exdc2": lambda b, k, u: dc(b, k, u, bus_fed=True),
    "esdc1a": lambda b, k, u: dc(b, k, u, floor=0),
    "esdc2a": lambda b, k, u: dc(b, k, u, bus_fed=True, floor=0),
    **dict.fromkeys(("exac1", "exac2", "esac1a"), ac),
    **dict.fromkeys(("ieeeg1", "wsieg1"), steam),
    **{f.__name__: f for f in (esac6a, exst1, esst1a, esst3a, esst4b, expic1, scrx)},
    **{f.__name__: f for f in (ieesgo, gast, hygov, ggov1, ieeest, stab1, st2cut, pss2a)},
}
