"""Our solver against the C library, and a whole control step against IPOPT, on the problems of one operation."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from harness import Array, Bench, Line, RowError, duration, median, percentile, spread

MAIN = "estimator.control.ControlBenchmark"
TIMED_PASSES = 10

# As often as ours checks. The library's default of 25 would make it iterate on after it has converged.
CHECK_EVERY = 5


@dataclass(frozen=True)
class Problem:
    p: sparse.csc_matrix
    a: sparse.csc_matrix
    q: Array
    lower: Array
    upper: Array
    guess: Array


def problems_of(solved: dict[str, Any]) -> list[Problem]:
    def matrix(rows: dict[str, Any]) -> sparse.csc_matrix:
        shape = (len(rows["row_start"]) - 1, rows["columns"])
        return sparse.csr_matrix((rows["value"], rows["column"], rows["row_start"]), shape=shape).tocsc()

    return [
        Problem(
            matrix(problem["p"]),
            matrix(problem["a"]),
            *(np.array([float(v) for v in problem[name]]) for name in ("q", "lower", "upper", "guess")),
        )
        for problem in solved["problems"]
    ]


def with_osqp(problems: list[Problem], **settings: float) -> tuple[Array, list[float]]:
    """Starts each problem as ours does, and returns the answers and the library's own times of update and solve."""
    import osqp

    first = problems[0]
    solver = osqp.OSQP()
    solver.setup(
        sparse.triu(first.p, format="csc"), first.q, first.a.copy(), first.lower, first.upper, verbose=False, **settings
    )
    matrix_changes = any(not np.array_equal(problem.a.data, first.a.data) for problem in problems)
    dual = np.zeros(len(first.lower))
    answers, seconds = [], []
    for problem in problems:
        solver.update(q=problem.q, l=problem.lower, u=problem.upper)
        if matrix_changes:
            solver.update(Ax=problem.a.data)
        solver.warm_start(x=problem.guess, y=dual)
        result = solver.solve(raise_error=False)
        if result.info.status != "solved":
            raise RowError(f"osqp ends with '{result.info.status}'")
        dual = result.y.copy()
        answers.append(result.x.copy())
        seconds.append(result.info.update_time + result.info.solve_time)
    return np.array(answers), seconds


def with_ipopt(problems: list[Problem]) -> tuple[Array, list[float]]:
    """Builds the programme once and tells IPOPT that it is quadratic. Returns the answers and CasADi's own times."""
    import casadi

    first = problems[0]
    x = casadi.SX.sym("x", len(first.q))
    q = casadi.SX.sym("q", len(first.q))
    programme = {"x": x, "p": q, "f": casadi.bilin(casadi.DM(first.p), x, x) / 2 + q.T @ x, "g": casadi.DM(first.a) @ x}
    options = {
        "print_level": 0,
        "sb": "yes",
        "tol": 1e-6,
        "hessian_constant": "yes",
        "jac_d_constant": "yes",
        "warm_start_init_point": "yes",
        "mu_init": 1e-4,
    }
    solver = casadi.nlpsol("mpc", "ipopt", programme, {"print_time": False, "record_time": True, "ipopt": options})
    dual = np.zeros(len(first.lower))
    answers, seconds = [], []
    for problem in problems:
        result = solver(x0=problem.guess, lam_g0=dual, p=problem.q, lbg=problem.lower, ubg=problem.upper)
        if not solver.stats()["success"]:
            raise RowError(f"IPOPT ends with '{solver.stats()['return_status']}'")
        dual = result["lam_g"]
        answers.append(result["x"].full().ravel())
        seconds.append(solver.stats()["t_proc_total"])
    return np.array(answers), seconds


def accuracy(problems: list[Problem], ours: list[list[float]], theirs: Array) -> str:
    """The variables are in millimetres and milliradians."""
    exact, _ = with_osqp(problems, eps_abs=1e-9, eps_rel=1e-11, max_iter=200_000, check_dualgap=False)
    our_error, their_error = (1000 * np.abs(np.array(answers) - exact).max() for answers in (ours, theirs))
    return f"furthest from the optimum: {our_error:.2g} against {their_error:.2g} µm or µrad"


def solver(bench: Bench) -> list[Line]:
    return [
        solver_line(f"OSQP, {words}", bench.figures(MAIN)[name])
        for name, words in (("without_funnel", "as a step first poses it"), ("with_funnel", "with the funnel"))
    ]


def solver_line(work: str, solved: dict[str, Any]) -> Line:
    problems = problems_of(solved)
    tolerances = solved["tolerances"]
    passes = [
        with_osqp(
            problems,
            eps_abs=tolerances["absolute"],
            eps_rel=tolerances["relative"],
            max_iter=100_000,
            check_termination=CHECK_EVERY,
            check_dualgap=False,
        )
        for _ in range(TIMED_PASSES)
    ]
    ours, theirs = solved["seconds"], [seconds for _, seconds in passes]
    rows, variables = problems[0].a.shape
    return Line(
        f"{work}: {len(problems)} problems of {rows} x {variables}",
        spread(ours),
        f"osqp {spread(theirs)}: {median(theirs) / median(ours):.1f} times ours",
        accuracy(problems, solved["answers"], passes[0][0]),
        "no slower; p99 under 2 ms",
        median(ours) <= median(theirs) and percentile(ours, 99) < 0.002,
    )


def step(bench: Bench) -> list[Line]:
    """IPOPT gets the smaller problem, ready made. Our time also holds the observer, the posing and the plan's check."""
    figures = bench.figures(MAIN)
    problems = problems_of(figures["without_funnel"])
    answers, theirs = with_ipopt(problems)
    ratio = median(theirs) / median(figures["step_seconds"])
    return [
        Line(
            "One control step",
            spread(figures["step_seconds"]),
            f"IPOPT {duration(median(theirs))}: {ratio:.0f} times ours",
            accuracy(problems, figures["without_funnel"]["answers"], answers),
            "20 times faster",
            ratio >= 20,
        )
    ]
