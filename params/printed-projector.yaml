# Equation (49) as printed: Bob's artificial noise avoids Alice's beam, not his own, and so reaches her.
# Max-SV's rate then saturates, and Max-SLNR overtakes it in Figure 5. Figures 7 to 9 no longer fit the paper.
format_version: 1
description: Does the misprint in (49) give the crossover at 700 elements, along with "double and triple"?

bob_projector: printed    # stated, in (49)
noise_dbm: -3             # fitted to "double and triple" and the crossover
array_gain: all           # fitted likewise
reference_gain_db: 0      # fitted, as in the paper's set
path_loss_exponent: 2     # assumed
combiner_noise: scaled    # fitted: the physical rate, where the paper has "printed"
