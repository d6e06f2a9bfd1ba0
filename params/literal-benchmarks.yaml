# The paper's set, with the benchmarks as Section V states them: Θ = 0, and nothing else changes.
# Max-SLNR then still aims at a surface that reflects nothing, so its benchmarks are weaker.
format_version: 1
description: Do two surfaces beat one when the benchmarks are taken as Section V states them?

absent_surfaces: zeroed   # stated
combiner_noise: printed   # stated, in the rate expressions
noise_dbm: -25            # fitted to "double and triple", as in the paper's set
reference_gain_db: 0      # fitted likewise
path_loss_exponent: 2     # assumed
array_gain: ris           # assumed
