package org.sonodrill.osqp;

/** How a solve ended. */
public enum Status {
    /** Both residuals are within tolerance, so a row may be broken by that much. */
    SOLVED,
    /** No x meets the constraints. The dual holds the proof: Aᵀy = 0 and uᵀy₊ + lᵀy₋ < 0. */
    PRIMAL_INFEASIBLE,
    /** The cost has no lower bound. The primal holds a direction in which it falls for ever. */
    DUAL_INFEASIBLE,
    ITERATION_LIMIT,
    TIME_LIMIT,
    /** The factorisation failed or the iterates overflowed, as happens when P is not positive semi-definite. */
    NUMERICAL_FAILURE
}
