"""A run: walk, open, detect, check, apply the policy, fix, and compare with a baseline."""
