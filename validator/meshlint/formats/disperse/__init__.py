"""DisPerSE's four ASCII formats, and what they share."""
