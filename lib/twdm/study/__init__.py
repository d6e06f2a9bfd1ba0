"""Evaluate, design and sweep scenarios, and save the results."""
