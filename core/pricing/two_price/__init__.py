"""Two prices: each client pays a given low or high one (Theorems 4 and 5). Choosing who pays which is NP-hard."""

METHODS = {
    "auto": "Automatic",
    "exact": "Exact: try every plan",
    "low-rank": "Low-rank SDP with rounding",
    "sdp": "The paper's SDP, through cvxpy",
    "search": "Sparse search",
}
