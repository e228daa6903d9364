"""What every stage speaks of: rules, findings, formats, limits and wording."""
