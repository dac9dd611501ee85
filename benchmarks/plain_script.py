"""A baseline: what an analyst would write with pandas and scipy. Arguments: TIES.csv PRICES.csv"""

import sys

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import bicgstab, cg, eigsh

ties = pd.read_csv(sys.argv[1], dtype=str, keep_default_na=False)
codes, ids = pd.factorize(pd.concat([ties["source"], ties["target"]]))
sources, targets = codes[: len(ties)], codes[len(ties) :]
keep, n = sources != targets, len(ids)
g = sparse.csr_array((np.ones(keep.sum()), (targets[keep], sources[keep])), shape=(n, n))
g = sparse.diags_array(1 / np.maximum(g.sum(axis=1), 1)) @ g
both = (g + g.T) / 2
assert eigsh(both / 4, k=1, which="LA", tol=1e-6)[0][0] < 1
q, v = 4 * sparse.eye_array(n), np.full(n, 0.75)
x = cg(q - both, v, rtol=1e-10)[0]
uniform_profit = v @ bicgstab(q - g, v, rtol=1e-10)[0]
pd.DataFrame({"client": ids, "price": 2 - (q - g) @ x, "usage": x, "centrality": 4 * x}).to_csv(
    sys.argv[2], index=False
)
print(v @ x, uniform_profit)
