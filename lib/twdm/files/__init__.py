"""Named arrays in MATLAB's and NumPy's files. Nothing here knows what the arrays mean."""
