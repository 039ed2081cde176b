"""One timed run of hardness.py: python hardness_solvers.py SOLVER FILE SECONDS RESULT.

Each run has its own process, because OR-Tools and highspy bring clashing copies of HiGHS, and
because only a signal stops CaDiCaL. Each function reads its file and returns the search to time.
A search returns the answer and, with a yes, the values of the file's variables.
"""

import json
import resource
import signal
import sys
import time
from functools import partial
from pathlib import Path


def read_clauses(file):
    with open(file) as lines:
        yield from (list(map(int, line.split()[:-1])) for line in lines if line[0] not in "cp")


def highs(file):
    import highspy

    solver = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1}.items():
        solver.setOptionValue(option, value)
    if file.endswith(".cnf"):
        clauses = list(read_clauses(file))
        x = solver.addBinaries(max(abs(literal) for clause in clauses for literal in clause))
        for clause in clauses:
            solver.addConstr(sum(x[i - 1] if i > 0 else 1 - x[-i - 1] for i in clause) >= 1)
    else:
        solver.readModel(file)

    def search():
        solver.run()
        status = solver.modelStatusToString(solver.getModelStatus())
        answer = {"Optimal": "yes", "Infeasible": "no"}[status]
        return answer, [round(value) for value in solver.getSolution().col_value]

    return search


def cp_sat(file):
    if file.endswith(".cnf"):
        return cp_sat_on_clauses(file)
    from ortools.linear_solver.python import model_builder

    model, solver = model_builder.Model(), model_builder.Solver("sat")
    model.import_from_mps_file(file)
    # Without the whole LP, one worker is lost on a triangulation of eight vertices.
    solver.set_solver_specific_parameters("num_workers: 1 linearization_level: 2")

    def search():
        if {"OPTIMAL": "yes", "INFEASIBLE": "no"}[solver.solve(model).name] == "no":
            return "no", None
        return "yes", [round(solver.value(variable)) for variable in model.get_variables()]

    return search


def cp_sat_on_clauses(file):
    from ortools.sat.python import cp_model

    model, solver, clauses = cp_model.CpModel(), cp_model.CpSolver(), list(read_clauses(file))
    x = [model.new_bool_var("") for _ in range(max(abs(i) for row in clauses for i in row))]
    for clause in clauses:
        model.add_bool_or(x[i - 1] if i > 0 else ~x[-i - 1] for i in clause)
    solver.parameters.num_workers = 1

    def search():
        if {"OPTIMAL": "yes", "INFEASIBLE": "no"}[solver.status_name(solver.solve(model))] == "no":
            return "no", None
        return "yes", list(map(solver.value, x))

    return search


def cadical(file):
    from pysat.solvers import Cadical300

    solver = Cadical300(bootstrap_with=read_clauses(file))
    return lambda: ("yes" if solver.solve() else "no", solver.get_model())


def ours(method, file):
    import highspy  # noqa: F401 (loaded before the clock starts, as for the others)
    import scipy.sparse.csgraph  # noqa: F401

    from kandinsky import LimitError, read_instance, solve

    instance = read_instance(file)

    def search():  # solve checks its own witness
        try:
            solution = solve(instance, method, decide=instance.budget is not None)
        except LimitError:
            return "memory", None
        return solution.answer.replace("unknown", "memory"), solution.total_bends

    return search


SOLVERS = {
    "textbook": highs,
    "cp-sat": cp_sat,
    "cadical": cadical,
    "auto": partial(ours, "auto"),
    "dp": partial(ours, "dp"),
}


def cpu_time():
    """With that of finished children. Unlike wall time, it hardly depends on other jobs."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def main(solver, file, seconds, result):
    search = SOLVERS[solver](file)
    signal.setitimer(signal.ITIMER_PROF, float(seconds))  # ends the process
    start = cpu_time()
    try:
        answer, values = search()
    except MemoryError:
        answer, values = "memory", None
    signal.setitimer(signal.ITIMER_PROF, 0)
    Path(result).write_text(json.dumps([answer, cpu_time() - start, values]))


if __name__ == "__main__":
    main(*sys.argv[1:])
