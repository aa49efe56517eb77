"""The five models written out as differential equations, with no use of the model files' flows.

Each function takes the parameters and returns the start, the derivative, and the names of the
entries of the state. A staged compartment's name is repeated for each stage.
"""

from types import SimpleNamespace

import numpy as np
from scipy.integrate import solve_ivp


def pregnancy(p, *, as_printed=False):
    N_p = p.W / (p.mu_h + p.delta)
    N_0 = p.alpha * N_p / p.mu_h if p.settled else p.N_h0
    people = [N_0 - N_p - p.I_h0, p.I_h0, 0, N_p - p.I_p0, p.I_p0, 0, 0]

    def change(_t, y):
        S_h, I_h, R_h, S_p, I_p, R_p, B, S_v, I_v = y
        N = y[:7].sum()
        conception = p.W if as_printed else p.W * min(1, S_h)
        to_people, to_mosquitoes = p.beta_h * I_v / N, p.beta_v * (I_h + I_p) / N
        healthy = p.alpha * (S_p + (1 - p.rho) * (I_p + R_p))
        return [
            healthy + p.delta * S_p - conception - (to_people + p.mu_h) * S_h,
            to_people * S_h + p.delta * I_p - (p.gamma_h + p.mu_h) * I_h,
            p.gamma_h * I_h + p.delta * R_p - p.mu_h * R_h,
            conception - (to_people + p.delta + p.mu_h) * S_p,
            to_people * S_p - (p.gamma_h + p.delta + p.mu_h) * I_p,
            p.gamma_h * I_p - (p.delta + p.mu_h) * R_p,
            p.rho * p.alpha * (I_p + R_p) - p.mu_m * B,
            p.A_v - (to_mosquitoes + p.mu_v) * S_v,
            to_mosquitoes * S_v - p.mu_v * I_v,
        ]

    names = ["S_h", "I_h", "R_h", "S_p", "I_p", "R_p", "B", "S_v", "I_v"]
    return [*people, p.A_v / p.mu_v - p.I_v0, p.I_v0], change, names


def congenital(p):
    def change(_t, y):
        S_h, I_h, R_h, I_c, R_c, S_v, I_v = y
        N = y[:5].sum()
        born_infected = p.p * p.mu_h * (I_h + R_h)
        people, mosquitoes = p.beta_h * S_h * I_v / N, p.beta_v * S_v * (I_h + I_c) / N
        return [
            p.mu_h * (p.N_h - S_h) - born_infected - people + p.alpha * R_h,
            people - (p.gamma_h + p.mu_h) * I_h,
            p.gamma_h * I_h - (p.alpha + p.mu_h) * R_h,
            born_infected - (p.gamma_h + p.mu_h) * I_c,
            p.gamma_h * I_c - p.mu_h * R_c,
            p.mu_v * (p.N_v - S_v) - mosquitoes,
            mosquitoes - p.mu_v * I_v,
        ]

    start = [p.N_h - p.I_h0 - p.I_c0, p.I_h0, 0, p.I_c0, 0, p.N_v - p.I_v0, p.I_v0]
    return start, change, ["S_h", "I_h", "R_h", "I_c", "R_c", "S_v", "I_v"]


def biting_rate(p):
    if not p.barranquilla:
        return p.b
    return np.sqrt(max(0, 2.676 - 6.48 * p.a_h) / (11 * p.beta_mh * p.beta_hm))


def multistage(p):
    e_h, e_m = int(getattr(p, "e_h", 1)), int(getattr(p, "e_m", 1))
    bites, d = (1 - p.ITN) * biting_rate(p), p.mu_m + p.h * p.ITN

    def change(_t, y):
        S_h, I_h, _R_h, S_m, I_m = y[:5]
        E_h, E_m = y[5 : 5 + e_h], y[5 + e_h :]
        people = S_h * (bites * p.beta_mh * I_m / p.N_m + p.a_h * I_h / p.N_h)
        mosquitoes = bites * p.beta_hm * S_m * I_h / p.N_h
        out_h, out_m = e_h * p.nu_h * E_h, e_m * p.nu_m * E_m
        return [
            -people,
            out_h[-1] - p.gamma_h * I_h,
            p.gamma_h * I_h,
            p.mu_m * p.N_m - mosquitoes - d * S_m,
            out_m[-1] - d * I_m,
            *(np.append(people, out_h[:-1]) - out_h),
            *(np.append(mosquitoes, out_m[:-1]) - out_m - d * E_m),
        ]

    start = [p.N_h - p.I_h0, p.I_h0, 0, p.N_m - p.I_m0, p.I_m0, *[0] * (e_h + e_m)]
    return start, change, ["S_h", "I_h", "R_h", "S_m", "I_m", *["E_h"] * e_h, *["E_m"] * e_m]


def vaccination(p):
    def change(_t, y):
        S_h, I_h, R_h, S_v, I_v = y
        people = p.beta * S_h * I_v / (S_v + I_v)
        mosquitoes = p.sigma * S_v * I_h / (S_h + I_h + R_h)
        return [
            p.mu * p.N - people - (p.eta + p.mu) * S_h,
            people - (p.theta + p.mu) * I_h,
            p.eta * S_h + p.theta * I_h - p.mu * R_h,
            p.rho - mosquitoes - p.epsilon * S_v,
            mosquitoes - p.epsilon * I_v,
        ]

    covered = p.eta / (p.eta + p.mu) if p.established and p.eta else 0
    rest = p.N - p.I_h0
    start = [rest * (1 - covered), p.I_h0, rest * covered, p.rho / p.epsilon - p.I_v0, p.I_v0]
    return start, change, ["S_h", "I_h", "R_h", "S_v", "I_v"]


EQUATIONS = {
    "pregnancy": pregnancy,
    "congenital": congenital,
    "bednets": multistage,
    "multistage": multistage,
    "vaccination": vaccination,
}


def symbols(scenario):
    return SimpleNamespace(**scenario.parameters)


def solve(scenario, days, method="DOP853", **options):
    """Each compartment on each day, by scipy."""
    start, change, names = EQUATIONS[scenario.model.id](symbols(scenario), **options)
    times = np.arange(days + 1.0)
    run = solve_ivp(change, (0, days), np.array(start, float), method, times, rtol=1e-9, atol=1e-12)
    assert run.success
    return {name: run.y[np.array(names) == name].sum(axis=0) for name in names}


def draw(model, seed, **fixed):
    """A scenario with each rate within a factor of three of its default, and controls anywhere."""
    random = np.random.default_rng(seed)
    shares = {"p", "ITN", "beta_mh", "beta_hm", *(["rho"] if model.id == "pregnancy" else [])}
    values = {}
    for name, default in model.scenario().parameters.items():
        if name in shares:
            values[name] = random.uniform(0.05, 0.95)
        elif name in ("e_h", "e_m"):
            values[name] = int(random.integers(1, 12))
        elif name in ("settled", "barranquilla"):
            values[name] = bool(random.integers(2))
        elif name.startswith("N"):
            values[name] = round(default * 3 ** random.uniform(-1, 1))
        elif not name.startswith("I_") and name != "established":
            values[name] = default * 3 ** random.uniform(-1, 1)
    return model.scenario(**values | fixed)
