"""Has ddnnife count the solutions with each variable true, under each list of choices in a file.

Its DNNF is d4's. Prints each list's counts added up, and then the seconds that the counting took.
"""

import sys
import time
from pathlib import Path

import ddnnife
import py_d4

formula, variables, lists = sys.argv[1], int(sys.argv[2]), Path(sys.argv[3])
Path("d4.nnf").write_text(py_d4.Solver(formula).compile().getNNFString())
dnnf = ddnnife.Ddnnf.from_file("d4.nnf", variables).as_mut()
seconds = 0.0
for line in lists.read_text().splitlines():
    start = time.perf_counter()
    counts = dnnf.count_multiple([int(word) for word in line.split()], list(range(1, variables + 1)))
    seconds += time.perf_counter() - start
    print("result", sum(counts))
print("seconds", seconds)
