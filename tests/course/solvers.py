"""A problem whose solver misbehaves on certain answers, which brings a fault into a real worker process."""

from tests.sheets import write

DIES, HANGS = "666", "777"
SOLVER = """
import os, pathlib, time

def double(a):
    if a == 666:
        os._exit(1)
    if a == 777:
        pathlib.Path("hanging").write_text(str(os.getpid()))
        time.sleep(600)
    return 2 * a
"""


def faulty_rubric(tail=""):
    write("faulty.py", SOLVER)
    steps = '[steps.a]\nformula = "x"\n[steps.b]\nformula = "double(a)"'
    write("own.toml", f'format = 1\nsolver = "faulty.py"\nfunctions.double.inputs = [""]\n[givens]\nx = 2\n{steps}')
    return write("r.toml", f"format = 1\n[problems.own]\n{tail}")


def answers(student, a):
    return write(f"in/{student}.csv", f"student,step,answer\n{student},a,{a}\n{student},b,4\n")
