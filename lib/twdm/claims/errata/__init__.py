"""What each slip in the paper costs in bits.

The library implements the right forms. ``model`` and ``algebra`` put one printed or corrected form at a time
in their place, and compare the secrecy sum rates.
"""
