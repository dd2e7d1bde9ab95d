"""Times SciPy's splu on an exported saddle system, and compares its solution with the exported one."""
import json
import sys
import time

import numpy as np
from scipy.io import mmread
from scipy.sparse.linalg import splu

stem = sys.argv[1]
matrix = mmread(f"{stem}.mtx").tocsr()
load, fixed, given, ours = (mmread(f"{stem}.{name}.mtx").ravel() for name in ["load", "fixed", "dirichlet", "reference"])
free = np.flatnonzero(fixed == 0)
system, right = matrix[free][:, free].tocsc(), (load - matrix @ given)[free]
system.eliminate_zeros()
start = time.perf_counter()
solution = splu(system).solve(right)
seconds = time.perf_counter() - start
print(json.dumps({"seconds": seconds, "gap": float(abs(solution - ours[free]).max() / abs(solution).max())}))
